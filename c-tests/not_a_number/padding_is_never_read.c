// expect: verified
// args: -DN=12
#include <math.h>
#include <symrs.h>

$input double X[N];

int main(void) {
  double values[N + 1], sum = 0, expected = 0;
  int count = 0;
  for (int i = 0; i <= N; i++) values[i] = NAN;
  for (int i = 0; i < N; i++)
    if ($choose_int(2)) expected += values[count++] = X[i];
  for (int i = 0; i < count; i++) sum += (i < count) * values[i];
  $assert(sum == expected);
}
