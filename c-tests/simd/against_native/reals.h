// The operations that floats and doubles share, for one of them and one width.
#define REALS(...) SHOW(SHOW_REALS, EXPANDED_TEXT(LETTER) " " #__VA_ARGS__, __VA_ARGS__)
#define STORED(...) __VA_ARGS__; SHOW_REALS(#__VA_ARGS__, TABLE, sizeof TABLE)
#define MASK_OF(name) JOIN(P(name), _mask, )
#define NEAREST (_MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
INTEGER_INPUTS;
VECTOR a = LOAD(VECTOR, ROWS[0]), b = LOAD(VECTOR, ROWS[1]), c = LOAD(VECTOR, ROWS[2]);
VECTOR divisor = LOAD(VECTOR, ROWS[DIVISORS]), square = LOAD(VECTOR, ROWS[SQUARES]), sign = P(set1)(-0.0);

REALS(P(add)(a, b)); REALS(P(sub)(a, b)); REALS(P(mul)(a, b)); REALS(P(div)(a, divisor));
REALS(P(min)(a, b)); REALS(P(max)(a, b)); REALS(P(sqrt)(square));
REALS(P(andnot)(sign, a)); REALS(P(xor)(sign, a)); REALS(P(or)(P(and)(sign, b), P(andnot)(sign, a)));
REALS(P(unpacklo)(a, b)); REALS(P(unpackhi)(a, b)); REALS(P(shuffle)(a, b, 2));
#ifdef __FMA__
REALS(P(fmadd)(a, b, c)); REALS(P(fmsub)(a, b, c)); REALS(P(fnmadd)(a, b, c)); REALS(P(fnmsub)(a, b, c));
REALS(P(fmaddsub)(a, b, c)); REALS(P(fmsubadd)(a, b, c));
REALS(P(permute)(a, 1)); REALS(P(permutevar)(a, i));
#endif
#ifdef __SSE4_1__
REALS(P(floor)(a)); REALS(P(ceil)(a));
#endif

#if WIDTH < 512
BITS(P(movemask)(a));
#ifdef __SSE4_1__
REALS(P(addsub)(a, b)); REALS(P(hadd)(a, b)); REALS(P(hsub)(a, b));
REALS(P(blend)(a, b, 1)); REALS(P(blendv)(a, b, c));
#define ROUND(control) REALS(P(round)(a, control))
EIGHT(ROUND, 0); ROUND(9);
#if LANE_BITS == 32 || WIDTH == 128
REALS(P(dp)(a, b, 0xff)); REALS(P(dp)(a, b, 0x71)); REALS(P(dp)(a, b, 0xa6));
#endif
#endif
#ifdef __AVX2__
#define COMPARE(control) BITS(P(cmp)(a, b, control))
SIXTEEN(COMPARE, 0); SIXTEEN(COMPARE, 16);
BITS(P(testz)(a, b)); BITS(P(testc)(a, b)); BITS(P(testnzc)(a, b));
REALS(P(maskload)(TABLE + 1, i)); STORED(P(maskstore)(TABLE + 1, i, a));
REALS(P(i32gather)(TABLE, LOAD(NARROW_INDICES, &small32), sizeof *TABLE));
REALS(P(mask_i32gather)(a, TABLE, LOAD(NARROW_INDICES, &small32), b, sizeof *TABLE));
REALS(P(i64gather)(TABLE, small64, sizeof *TABLE));
REALS(P(mask_i64gather)(LOAD(WIDE_RESULT, &a), TABLE, small64, LOAD(WIDE_RESULT, &b), sizeof *TABLE));
#endif
#endif

#if WIDTH == 128
REALS(S(add)(a, b)); REALS(S(div)(a, divisor)); REALS(S(min)(a, b)); REALS(S(max)(a, b)); REALS(S(move)(a, b));
#define COMPARISON(name)                                                  \
  BITS(P(cmp##name)(a, b)); BITS(P(movemask)(S(cmp##name)(a, b)));        \
  BITS(S(comi##name)(a, b)); BITS(S(ucomi##name)(a, b))
COMPARISON(eq); COMPARISON(lt); COMPARISON(le); COMPARISON(gt); COMPARISON(ge); COMPARISON(neq);
BITS(P(cmpord)(a, b)); BITS(P(cmpunord)(a, b));
#ifdef __SSE4_1__
REALS(S(round)(a, b, 0)); REALS(S(floor)(a, b)); REALS(S(ceil)(a, b));
#endif
#ifdef __FMA__
REALS(S(fmadd)(a, b, c)); REALS(S(fnmsub)(a, b, c));
#endif
#if HAS_AVX512
#define SCALAR_MASKED(name, operand) \
  REALS(S(mask_##name)(c, mask, a, operand)); REALS(S(maskz_##name##_round)(mask, a, operand, _MM_FROUND_NO_EXC))
SCALAR_MASKED(add, b); SCALAR_MASKED(sub, b); SCALAR_MASKED(mul, b); SCALAR_MASKED(div, divisor);
SCALAR_MASKED(min, b); SCALAR_MASKED(max, b); SCALAR_MASKED(sqrt, square);
REALS(S(mask_fmadd_round)(a, mask, b, c, NEAREST)); REALS(S(mask3_fmsub)(a, b, c, mask));
REALS(S(mask_roundscale)(c, mask, a, b, 0x11)); REALS(S(mask_reduce)(c, mask, a, b, 2));
REALS(S(mask_range)(c, mask, a, b, 7)); REALS(S(mask_load)(a, mask, TABLE));
BITS(JOIN(S(mask_cmp), _mask, )(mask, a, b, _CMP_LE_OQ)); BITS(JOIN(S(mask_fpclass), _mask, )(mask, a, 0x40));
BITS(S(comi_round)(a, b, _CMP_GT_OQ, _MM_FROUND_NO_EXC));
#endif
#endif

#if WIDTH == 256
REALS(P(permute2f128)(a, b, 0x21)); REALS(P(extractf128)(a, 1));
#endif

#if HAS_AVX512
REALS(P(mask_add)(c, mask, a, b)); REALS(P(maskz_div)(mask, a, divisor)); REALS(P(mask_max)(c, mask, a, b));
REALS(P(mask_sqrt)(c, mask, square)); REALS(P(mask3_fmadd)(a, b, c, mask)); REALS(P(mask_fmaddsub)(a, mask, b, c));
REALS(P(mask_blend)(mask, a, b)); REALS(P(permutex2var)(a, i, b));
REALS(P(mask_compress)(c, mask, a)); REALS(P(mask_expand)(c, mask, a));
REALS(P(mask_loadu)(c, mask, TABLE + 1)); REALS(P(mask_expandloadu)(c, mask, TABLE + 1));
STORED(P(mask_storeu)(TABLE + 1, mask, a)); STORED(P(mask_compressstoreu)(TABLE + 1, mask, b));
STORED(P(mask_i32scatter)(TABLE, mask, LOAD(NARROW_INDICES, &small32), a, sizeof *TABLE));
STORED(P(mask_i64scatter)(TABLE, mask, small64, LOAD(WIDE_RESULT, &b), sizeof *TABLE));
#define MASKED_COMPARE(control) BITS(MASK_OF(mask_cmp)(mask, a, b, control))
SIXTEEN(MASKED_COMPARE, 0);
#define RANGE(control) REALS(P(mask_range)(c, mask, a, b, control))
SIXTEEN(RANGE, 0);
#define SCALE(control) REALS(P(mask_roundscale)(c, mask, a, control)); REALS(P(mask_reduce)(c, mask, a, control))
EIGHT(SCALE, 0); SCALE(0x10); SCALE(0x13);
#define CLASSIFY(bit) BITS(MASK_OF(fpclass)(P(mask_blend)(mask, a, P(set1)(-__builtin_inf())), 1 << (bit)))
EIGHT(CLASSIFY, 0);
#if WIDTH > 128
REALS(P(permutexvar)(i, a));
#endif
#if WIDTH < 512
REALS(P(mmask_i32gather)(a, mask, LOAD(NARROW_INDICES, &small32), TABLE, sizeof *TABLE));
REALS(P(mmask_i64gather)(LOAD(WIDE_RESULT, &a), mask, small64, TABLE, sizeof *TABLE));
#else
REALS(P(mask_i32gather)(a, mask, LOAD(NARROW_INDICES, &small32), TABLE, sizeof *TABLE));
REALS(P(mask_i64gather)(LOAD(WIDE_RESULT, &a), mask, small64, TABLE, sizeof *TABLE));
REALS(P(add_round)(a, b, NEAREST)); REALS(P(sub_round)(a, b, NEAREST)); REALS(P(mul_round)(a, b, NEAREST));
REALS(P(div_round)(a, divisor, NEAREST)); REALS(P(sqrt_round)(square, NEAREST));
REALS(P(fmadd_round)(a, b, c, NEAREST)); REALS(P(abs)(a));
REALS(P(reduce_add)(a)); REALS(P(reduce_min)(a)); REALS(P(mask_reduce_max)(mask | 2, a));
REALS(P(mask_reduce_mul)(mask & 7, a));
#endif
#endif

#define NEAR(bound, exact, ...)                                                                    \
  do {                                                                                             \
    VECTOR estimate = __VA_ARGS__, expected = exact;                                               \
    for (int lane = 0; lane < 2; lane++)                                                           \
      puts(__builtin_fabs(estimate[lane] - expected[lane]) <= bound * __builtin_fabs(expected[lane]) \
               ? #__VA_ARGS__ " is near" : #__VA_ARGS__ " is far");                                \
  } while (0)
VECTOR inverse = P(div)(P(set1)(1), divisor), size = P(andnot)(sign, inverse), squared = P(mul)(divisor, divisor);
#if LANE_BITS == 32 && WIDTH < 512
NEAR(0x1.8p-12, inverse, P(rcp)(divisor)); NEAR(0x1.8p-12, size, P(rsqrt)(squared));
#if WIDTH == 128
NEAR(0x1.8p-12, S(move)(divisor, inverse), S(rcp)(divisor)); NEAR(0x1.8p-12, S(move)(squared, size), S(rsqrt)(squared));
#endif
#endif
#if HAS_AVX512
NEAR(0x1p-14, P(mask_blend)(mask, c, inverse), P(mask_rcp14)(c, mask, divisor));
NEAR(0x1p-14, P(mask_blend)(mask, c, size), P(mask_rsqrt14)(c, mask, squared));
#if WIDTH == 128
NEAR(0x1p-14, S(mask_move)(c, mask, a, inverse), S(mask_rcp14)(c, mask, a, divisor));
NEAR(0x1p-14, S(mask_move)(c, mask, a, size), S(mask_rsqrt14)(c, mask, a, squared));
#endif
#endif

#undef LETTER
#undef LANE_BITS
#undef VECTOR
#undef ROWS
#undef TABLE
#undef SHOW_REALS
#undef NARROW_INDICES
#undef WIDE_RESULT
