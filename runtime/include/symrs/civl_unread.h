// Goes before a file of a build whose CIVL annotations symrs could not lower, so that they are not skipped in silence.
#include <symrs/intrinsics.h>

__attribute__((constructor)) static void __symrs_unread(void) {
  __symrs_unsupported("the parts of %s that are written for CIVL were not compiled; give symrs that file to see why, "
                      "or build with -U_CIVL to leave out `#ifdef _CIVL`", __SYMRS_UNREAD);
}
