// expect: verified
// message: 0 solver queries
#include <symrs.h>

$input unsigned A[3][3], B[3][3], V[3];
int main(void) {
  for (int i = 0; i < 3; i++) {
    unsigned left = 0, right = 0;
    for (int j = 0; j < 3; j++) {
      unsigned entry = 0, image = 0;
      for (int k = 0; k < 3; k++) entry += A[i][k] * B[k][j], image += B[j][k] * V[k];
      left += entry * V[j], right += A[i][j] * image;
    }
    $assert(left == right);
  }
}
