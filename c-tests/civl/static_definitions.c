#include "static_definitions.cvh"

static int borrowed(void) { return own(); }
static int own(void) { return 2; }
