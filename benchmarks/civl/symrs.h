// Lets CIVL run a driver that was written for symrs: the names are the same.
#include <civlc.cvh>

// CIVL fails on a static array of constants, and `const` changes no verdict here.
#ifdef WITHOUT_CONST
#define const
#endif
