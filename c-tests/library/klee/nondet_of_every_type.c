// expect: violated assertion
// clang: -O0
// clang: -O2
#define IS(name, type, value) ({ type __VERIFIER_nondet_##name(void); __VERIFIER_nondet_##name() == (value); })
void __VERIFIER_error(void);

int main(void) {
  if (IS(bool, _Bool, 1) && IS(char, char, -128) && IS(uchar, unsigned char, 255) && IS(short, short, -32768) &&
      IS(ushort, unsigned short, 65535) && IS(int, int, -5) && IS(uint, unsigned, -1u) && IS(long, long, -1L << 40) &&
      IS(ulong, unsigned long, -1ul) && IS(longlong, long long, -3) && IS(ulonglong, unsigned long long, -1ull) &&
      IS(int128, __int128, (__int128)1 << 100) && IS(size_t, unsigned long, 9) && IS(float, float, 0.5) &&
      IS(double, double, -1e10) && IS(longdouble, long double, 3))
    __VERIFIER_error(); // here
}
