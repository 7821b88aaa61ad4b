// expect: verified
#include <symrs.h>

$abstract double f(double, double);
$input double Y, H;
int main(void) {
  double y = Y, z = Y;
  for (int i = 0; i < 10; i++) {
    double t = i * H, k1 = f(t, y), k2 = f(t + H / 2, y + H / 2 * k1), k3 = f(t + H / 2, y + H / 2 * k2),
           k4 = f(t + H, y + H * k3);
    y += H / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
    double a = H * f(t, z), b = H * f(t + 0.5 * H, z + a / 2), c = H * f(t + 0.5 * H, z + b / 2),
           d = H * f((i + 1) * H, z + c);
    z += (a + d) / 6 + (b + c) / 3;
  }
  $assert(y == z);
}
