#pragma once

#include "tests/system/docs/page.h"

/* Does what a reader would, in a folder of the page's own, and fails the test where that fails. */
void examples_follow(const struct page *page);
