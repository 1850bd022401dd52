#include "avx512.h"

const Products VNNI = {"vnni", byWeights, bytesByWeights, byCache};
