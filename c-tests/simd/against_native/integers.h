// The operations on integer lanes, for one width.
#define WHOLE(name) JOIN(PREFIX, name##_si, WIDTH)
#define WRITTEN(...) __VA_ARGS__; show_words(#__VA_ARGS__, integer_table, sizeof integer_table)
#define BOTH(name) BITS(MM(name)(i, j))
INTEGER_INPUTS;
__m128i count = _mm_cvtsi64_si128(integers[SMALL64][0] / 2);
int distance = integers[SMALL64][1];

BOTH(add_epi32); BOTH(sub_epi64); BOTH(mullo_epi16); BOTH(mul_epu32); BOTH(mulhi_epi16); BOTH(mulhi_epu16);
BOTH(adds_epi8); BOTH(adds_epu16); BOTH(subs_epi16); BOTH(subs_epu8); BOTH(avg_epu8); BOTH(avg_epu16);
BOTH(min_epu8); BOTH(max_epi16); BOTH(madd_epi16); BOTH(sad_epu8); BOTH(unpacklo_epi8);
#define PACK(name) BOTH(name); BITS(MM(name)(small32, MM(sub_epi32)(small32, small64)))
PACK(packs_epi16); PACK(packs_epi32); PACK(packus_epi16);
#define SHIFT(name, bits) BITS(MM(name##_epi##bits)(i, count)); BITS(MM(name##i_epi##bits)(i, distance))
SHIFT(sll, 16); SHIFT(sll, 32); SHIFT(sll, 64); SHIFT(srl, 16); SHIFT(srl, 32); SHIFT(srl, 64);
SHIFT(sra, 16); SHIFT(sra, 32);
#ifdef __SSE4_1__
PACK(packus_epi32); BOTH(shuffle_epi8); BOTH(maddubs_epi16); BOTH(mulhrs_epi16); BOTH(mul_epi32); BOTH(mullo_epi32);
BITS(MM(abs_epi8)(i)); BITS(MM(abs_epi32)(i)); BITS(MM(alignr_epi8)(i, j, 5));
#endif
#define SHIFT_EACH(name, bits) BITS(MM(name##v_epi##bits)(i, small##bits))
#ifdef __AVX2__
SHIFT_EACH(sll, 32); SHIFT_EACH(sll, 64); SHIFT_EACH(srl, 32); SHIFT_EACH(srl, 64); SHIFT_EACH(sra, 32);
#endif

#if WIDTH < 512
BOTH(cmpgt_epi32); BITS(MM(movemask_epi8)(i));
#ifdef __SSE4_1__
BOTH(hadd_epi16); BOTH(hadd_epi32); BOTH(hadds_epi16); BOTH(hsub_epi16); BOTH(hsub_epi32); BOTH(hsubs_epi16);
BOTH(sign_epi8); BOTH(sign_epi16); BOTH(sign_epi32); BITS(MM(blendv_epi8)(i, j, k));
#define TEST(name) BITS(WHOLE(name)(i, j)); BITS(WHOLE(name)(i, i & j)); BITS(WHOLE(name)(i, ~i & j))
TEST(testz); TEST(testc); TEST(testnzc);
BITS(WHOLE(lddqu)((const INTEGERS *)((char *)integer_table + 3)));
#endif
#ifdef __AVX2__
BITS(MM(maskload_epi32)((int *)integer_table, i)); BITS(MM(maskload_epi64)(integer_table, i));
WRITTEN(MM(maskstore_epi32)((int *)integer_table, i, j)); WRITTEN(MM(maskstore_epi64)(integer_table, j, k));
BITS(MM(mask_i32gather_epi32)(i, (int *)integer_table, small32, j, 1));
BITS(MM(i32gather_epi64)(integer_table + 64, _mm_sub_epi32(_mm_setzero_si128(), LOAD(__m128i, &small32)), 8));
BITS(MM(i64gather_epi32)((int *)integer_table, small64, 2)); BITS(MM(mask_i64gather_epi64)(i, integer_table, small64, j, 8));
#endif
#endif
#if WIDTH == 128
WRITTEN(_mm_maskmoveu_si128(i, j, (char *)integer_table));
#ifdef __SSE4_1__
BITS(_mm_minpos_epu16(i));
#endif
#elif WIDTH == 256
BOTH(permutevar8x32_epi32);
#endif

#if HAS_AVX512
SHIFT(sra, 64); SHIFT_EACH(sra, 64); SHIFT_EACH(sll, 16); SHIFT_EACH(srl, 16); SHIFT_EACH(sra, 16);
BOTH(rolv_epi32); BOTH(rorv_epi64); BITS(MM(rol_epi64)(i, 9)); BITS(MM(lzcnt_epi32)(small32));
BITS(MM(conflict_epi32)(small32)); BITS(MM(conflict_epi64)(i));
BITS(MM(broadcastmb_epi64)(mask)); BITS(MM(broadcastmw_epi32)(mask)); BITS(MM(movm_epi8)(mask));
BITS(MM(movepi32_mask)(i)); BOTH(cmplt_epu8_mask); BOTH(test_epi64_mask); BOTH(permutexvar_epi16);
BITS(MM(permutex2var_epi16)(i, j, k)); BITS(MM(permutex2var_epi32)(i, j, k)); BITS(MM(permutex2var_epi64)(i, j, k));
BITS(MM(mask_compress_epi32)(i, mask, j)); BITS(MM(maskz_expand_epi64)(mask, j));
BITS(MM(maskz_loadu_epi8)(mask, integer_table));
WRITTEN(MM(mask_i32scatter_epi32)(integer_table, mask, small32, i, 2));
WRITTEN(MM(i64scatter_epi64)(integer_table, small64, j, 8));
#define HALF_OF(lanes) LOAD(JOIN(__m, HALF, i), &lanes)
WRITTEN(MM(mask_i32scatter_epi64)(integer_table, mask, HALF_OF(small32), i, 4));
WRITTEN(MM(mask_i64scatter_epi32)(integer_table, mask, small64, HALF_OF(j), 1));
#undef GATHER
#if WIDTH < 512
#define GATHER(kind, rest, indices) BITS(MM(mmask_##kind)(rest, mask, indices, integer_table, 4))
#else
#define GATHER(kind, rest, indices) BITS(MM(mask_##kind)(rest, mask, indices, integer_table, 4))
#endif
GATHER(i32gather_epi32, i, small32); GATHER(i32gather_epi64, i, HALF_OF(small32));
GATHER(i64gather_epi32, HALF_OF(i), small64); GATHER(i64gather_epi64, i, small64);
#define LOGIC(table) BITS(MM(ternarylogic_epi32)(i, j, k, table))
#if WIDTH == 128
#define LOGICS(row) SIXTEEN(LOGIC, 16 * (row))
LOGICS(0); LOGICS(1); LOGICS(2); LOGICS(3); LOGICS(4); LOGICS(5); LOGICS(6); LOGICS(7);
LOGICS(8); LOGICS(9); LOGICS(10); LOGICS(11); LOGICS(12); LOGICS(13); LOGICS(14); LOGICS(15);
#endif
LOGIC(0xca); BITS(MM(mask_ternarylogic_epi64)(i, mask, j, k, 0xe8));
#define NARROW_AS(kind, from, to, lanes)                                                             \
  BITS(MM(mask_cvt##kind##from##_epi##to)(MM(cvtepi##from##_epi##to)(j), mask, lanes)); \
  WRITTEN(MM(mask_cvt##kind##from##_storeu_epi##to)(integer_table, mask, lanes))
#define NARROW(from, to)                                                    \
  NARROW_AS(epi, from, to, i); NARROW_AS(sepi, from, to, MM(srav_epi##from)(i, small##from)); \
  NARROW_AS(usepi, from, to, MM(srlv_epi##from)(i, small##from))
NARROW(64, 32); NARROW(64, 16); NARROW(64, 8); NARROW(32, 16); NARROW(32, 8); NARROW(16, 8);
#if WIDTH > 128
BOTH(permutexvar_epi32); BOTH(permutexvar_epi64);
#endif
#if WIDTH == 512
BITS(_mm512_reduce_add_epi32(i)); BITS(_mm512_reduce_max_epu64(i)); BITS(_mm512_reduce_or_epi32(i));
#endif
#ifdef __AVX512VBMI__
BOTH(permutexvar_epi8); BITS(MM(permutex2var_epi8)(i, j, k));
#endif
#endif
