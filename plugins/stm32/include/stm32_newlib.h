/* Stands in for the inner headers of newlib, the C library of Arm's GCC, which some code includes.
 */
#pragma once

#include <stdint.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the names are newlib's. */
#ifdef __cplusplus
#define _BEGIN_STD_C extern "C" {
#define _END_STD_C }
#else
#define _BEGIN_STD_C
#define _END_STD_C
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */
