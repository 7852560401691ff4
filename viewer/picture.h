/* Draws a view: the same picture for the window and for a PNG file. */
#pragma once

#include "viewer/layout.h"

/* The canvas has the view's size. */
void picture_draw(const struct view *view, struct canvas *canvas);
/* Without the pointer, notices and overlays. */
bool picture_save(struct view *view, struct canvas *canvas, const char *path, struct error *error);
