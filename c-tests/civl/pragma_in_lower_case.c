// expect: error
// message: with capitals
int main(void) {
#pragma civl $assert(0);
}
