// expect: violated invalid-pointer
static double half(double x) { return x / 2; }
int main(void) { return ((int (*)(int))half)(2); } // here
