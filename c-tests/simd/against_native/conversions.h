// Conversions for one width, and what else exists for only one floating type.
#define SINGLES JOIN(__m, WIDTH, )
#define HALF_SINGLES JOIN(__m, HALF, )
#define HALF_INTEGERS JOIN(__m, HALF, i)
#define UP (_MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC)
INTEGER_INPUTS;
SINGLES f = LOAD(SINGLES, floats[0]), g = LOAD(SINGLES, floats[1]);
JOIN(__m, WIDTH, d) d = LOAD(JOIN(__m, WIDTH, d), doubles[0]), e = LOAD(JOIN(__m, WIDTH, d), doubles[1]);
HALF_SINGLES half_f = LOAD(HALF_SINGLES, &g);
HALF_INTEGERS half_i = LOAD(HALF_INTEGERS, &small32);

DOUBLES(MM(cvtps_pd)(half_f)); FLOATS(MM(cvtpd_ps)(d));
DOUBLES(MM(cvtepi32_pd)(half_i)); FLOATS(MM(cvtepi32_ps)(small32));
#ifdef __F16C__
FLOATS(MM(cvtph_ps)(MM(cvtps_ph)(f, 0))); BITS(MM(cvtps_ph)(f, 0));
#endif
#ifdef __SSE4_1__
FLOATS(MM(movehdup_ps)(f)); FLOATS(MM(moveldup_ps)(f)); DOUBLES(MM(movedup_pd)(d));
#endif
#if WIDTH == 128
FLOATS(_mm_cvtsd_ss(f, d)); DOUBLES(_mm_cvtss_sd(d, f)); FLOATS(_mm_movehl_ps(f, g));
FLOATS(_mm_sqrt_ss(_mm_mul_ss(f, f))); DOUBLES(_mm_sqrt_sd(e, _mm_mul_sd(d, d)));
#ifdef __SSE4_1__
FLOATS(_mm_insert_ps(f, g, 0x94)); FLOATS(_mm_insert_ps(f, g, 0x70));
#endif
#elif WIDTH == 256
FLOATS(_mm256_permutevar8x32_ps(f, i)); DOUBLES(_mm256_permute4x64_pd(d, 0x1b));
#endif

#if HAS_AVX512
FLOATS(MM(mask_cvtpd_ps)(half_f, mask, d)); FLOATS(MM(mask_cvtepi64_ps)(half_f, mask, small64));
FLOATS(MM(mask_cvtepu64_ps)(half_f, mask, small64)); DOUBLES(MM(cvtepu32_pd)(half_i));
FLOATS(MM(mask_cvtph_ps)(g, mask, MM(maskz_cvtps_ph)(mask >> 1, f, 0)));
#if WIDTH == 128
FLOATS(_mm_mask_cvt_roundsd_ss(g, mask, f, d, UP)); DOUBLES(_mm_mask_cvt_roundss_sd(e, mask, d, f, _MM_FROUND_NO_EXC));
int whole = integers[SMALL64][0] - 35;
FLOATS(_mm_cvt_roundi32_ss(f, whole, UP)); FLOATS(_mm_cvt_roundi64_ss(f, whole, UP));
DOUBLES(_mm_cvt_roundi64_sd(d, whole, UP)); DOUBLES(_mm_cvt_roundu64_sd(d, (unsigned)whole, UP));
FLOATS(_mm_cvt_roundu32_ss(f, (unsigned)whole << 24, UP)); FLOATS(_mm_cvt_roundu64_ss(f, whole & 255, UP));
#elif WIDTH == 512
FLOATS(_mm512_cvt_roundepi32_ps(small32, UP)); DOUBLES(_mm512_cvt_roundepu64_pd(small64, UP));
FLOATS(_mm512_mask_cvt_roundph_ps(g, mask, _mm512_cvtps_ph(f, 0), _MM_FROUND_NO_EXC));
DOUBLES(_mm512_mask_cvt_roundps_pd(e, mask, half_f, _MM_FROUND_NO_EXC));
#endif
#endif

// To integers: first with fractions and ties, then with numbers that may not fit.
for (int row = ANY; row <= LARGE; row += LARGE - ANY) {
  f = LOAD(SINGLES, floats[row]), d = LOAD(__typeof__(d), doubles[row]), half_f = LOAD(HALF_SINGLES, &f);
  BITS(MM(cvtps_epi32)(f)); BITS(MM(cvttps_epi32)(f)); BITS(MM(cvtpd_epi32)(d)); BITS(MM(cvttpd_epi32)(d));
#if WIDTH == 128
#define TO_SCALAR(type) \
  BITS(_mm_cvtss_##type(f)); BITS(_mm_cvttss_##type(f)); BITS(_mm_cvtsd_##type(d)); BITS(_mm_cvttsd_##type(d))
  TO_SCALAR(si32); TO_SCALAR(si64);
#endif
#if HAS_AVX512
#define TO_LANES(from, lanes, to, rest) \
  BITS(MM(mask_cvt##from##_##to)(rest, mask, lanes)); BITS(MM(mask_cvtt##from##_##to)(rest, mask, lanes))
  TO_LANES(ps, f, epi32, i); TO_LANES(ps, f, epu32, i);
  TO_LANES(ps, half_f, epi64, i); TO_LANES(ps, half_f, epu64, i);
  TO_LANES(pd, d, epi32, half_i); TO_LANES(pd, d, epu32, half_i); TO_LANES(pd, d, epi64, i); TO_LANES(pd, d, epu64, i);
#if WIDTH == 128
#define ROUNDED(type)                                                                  \
  BITS(_mm_cvt_roundss_##type(f, UP)); BITS(_mm_cvtt_roundss_##type(f, _MM_FROUND_NO_EXC)); \
  BITS(_mm_cvt_roundsd_##type(d, UP)); BITS(_mm_cvtt_roundsd_##type(d, _MM_FROUND_NO_EXC))
  ROUNDED(i32); ROUNDED(i64); ROUNDED(u32); ROUNDED(u64);
#elif WIDTH == 512
  BITS(_mm512_cvt_roundps_epi32(f, UP)); BITS(_mm512_cvt_roundpd_epu64(d, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC));
#endif
#endif
}
