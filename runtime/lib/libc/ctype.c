// <ctype.h> in the "C" locale, as functions and as the tables that glibc's macros read.
#include "internal.h"

#define IN(c, first, last) (((c) >= (first)) & ((c) <= (last)))
#define UPPER(c) IN(c, 'A', 'Z')
#define LOWER(c) IN(c, 'a', 'z')
#define ALPHA(c) (UPPER(c) | LOWER(c))
#define DIGIT(c) IN(c, '0', '9')
#define XDIGIT(c) (DIGIT(c) | IN(c, 'A', 'F') | IN(c, 'a', 'f'))
#define SPACE(c) (((c) == ' ') | IN(c, '\t', '\r'))
#define PRINT(c) IN(c, ' ', '~')
#define GRAPH(c) IN(c, '!', '~')
#define BLANK(c) (((c) == ' ') | ((c) == '\t'))
#define CNTRL(c) (IN(c, 0, 31) | ((c) == 127))
#define ALNUM(c) (ALPHA(c) | DIGIT(c))
#define PUNCT(c) (GRAPH(c) & !ALNUM(c))
// Like glibc, take a negative `char` other than EOF for its unsigned value.
#define TO_LOWER(c) (UPPER(c) ? (c) + ('a' - 'A') : IN(c, -128, -2) ? (c) + 256 : (c))
#define TO_UPPER(c) (LOWER(c) ? (c) - ('a' - 'A') : IN(c, -128, -2) ? (c) + 256 : (c))

// The bits are those of _ISupper and the rest on a little-endian machine.
enum { BLANK_BIT, CNTRL_BIT, PUNCT_BIT, ALNUM_BIT };
enum { UPPER_BIT = 8, LOWER_BIT, ALPHA_BIT, DIGIT_BIT, XDIGIT_BIT, SPACE_BIT, PRINT_BIT, GRAPH_BIT };
#define BIT(test, c) (test(c) << test##_BIT)
#define CLASSES(c)                                                                                       \
  (BIT(BLANK, c) | BIT(CNTRL, c) | BIT(PUNCT, c) | BIT(ALNUM, c) | BIT(UPPER, c) | BIT(LOWER, c) | BIT(ALPHA, c) | \
   BIT(DIGIT, c) | BIT(XDIGIT, c) | BIT(SPACE, c) | BIT(PRINT, c) | BIT(GRAPH, c))

#define EACH_4(f, c) f(c), f(c + 1), f(c + 2), f(c + 3)
#define EACH_16(f, c) EACH_4(f, c), EACH_4(f, c + 4), EACH_4(f, c + 8), EACH_4(f, c + 12)
#define EACH_64(f, c) EACH_16(f, c), EACH_16(f, c + 16), EACH_16(f, c + 32), EACH_16(f, c + 48)
#define EACH_128(f, c) EACH_64(f, c), EACH_64(f, c + 64)

// A table is indexed from -128 to 255.
#define TABLE(name, type, f)                                                           \
  const type *const *name(void) {                                                      \
    static const type table[] = {EACH_128(f, -128), EACH_128(f, 0), EACH_128(f, 128)}; \
    static const type *const origin = table + 128;                                     \
    return &origin;                                                                    \
  }

TABLE(__ctype_b_loc, unsigned short, CLASSES)
TABLE(__ctype_tolower_loc, int, TO_LOWER)
TABLE(__ctype_toupper_loc, int, TO_UPPER)

// glibc's functions read the table too, so they fail where its macros do, and give the bit of the class and not 1.
#define CLASS(name, test)                                                                                \
  int name(int c) {                                                                                      \
    if (!IN(c, -128, 255)) __symrs_violation("out-of-bounds", "`" #name "` is given %d, which is no character", c); \
    return BIT(test, c);                                                                                 \
  }

CLASS(isupper, UPPER)
CLASS(islower, LOWER)
CLASS(isalpha, ALPHA)
CLASS(isdigit, DIGIT)
CLASS(isxdigit, XDIGIT)
CLASS(isspace, SPACE)
CLASS(isprint, PRINT)
CLASS(isgraph, GRAPH)
CLASS(isblank, BLANK)
CLASS(iscntrl, CNTRL)
CLASS(isalnum, ALNUM)
CLASS(ispunct, PUNCT)

int tolower(int c) { return TO_LOWER(c); }
int toupper(int c) { return TO_UPPER(c); }
int isascii(int c) { return IN(c, 0, 127); }
int toascii(int c) { return c & 127; }
