// expect: verified
// clang: -O0 -g
// clang: -O0 -g -Xclang -fsanitize-address-use-after-scope
// clang computes the address of a member that an arm leaves cleared, and never uses it.
#include <symrs.h>

struct row {
  double entries[9];
  int marks[3];
};

static double sum(const struct row *row) { return row->entries[0] + row->marks[0]; }

int main(void) {
  for (int turn = 1; turn < 3; turn++) {
    const struct row one = turn == 1 ? (struct row){{1}, {turn}} : (struct row){.marks = {turn}};
    const struct row other = turn == 1 ? (struct row){{turn + 1}} : (struct row){{turn}};
    $assert(sum(&one) == 2 && sum(&other) == 2);
  }
}
