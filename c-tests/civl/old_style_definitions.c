// expect: violated assertion
// message: _civl_argc = 3
static int is_sum(count, values, extra) int count; char values[]; { return count == values[1] + extra; }

int main(argc, argv)
int argc;
char *argv[];
{
#ifdef _CIVL
  $assert(is_sum(argc, "\0\1", 2) == 0); // here
#endif
}
