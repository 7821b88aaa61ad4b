// Lets CIVL run a driver that was written for symrs: the names are the same.
#include <civlc.cvh>
