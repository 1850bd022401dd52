#include "avx512.h"

const Products AVX512 = {"avx512", byWeights, bytesByWeights, byCache};
