// How the programs of SV-COMP begin.
extern void abort(void);
extern void __assert_fail(const char *, const char *, unsigned, const char *);
extern int __VERIFIER_nondet_int(void);

void reach_error(void) { __assert_fail("0", "task.c", 3, "reach_error"); }
void assume_abort_if_not(int condition) { if (!condition) abort(); }
void __VERIFIER_assert(int condition) { if (!condition) reach_error(), abort(); }
