// expect: violated misaligned
// args: -O2
_Alignas(16) char pool[64];

__attribute__((noinline)) void copy(__int128 *to, __int128 *from) { *to = *from; }

int main(void) { copy((__int128 *)pool, (__int128 *)(pool + 24)); }
