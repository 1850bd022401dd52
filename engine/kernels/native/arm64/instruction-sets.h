#pragma once
#include "../products.h"

extern const Products NEON, DOTPROD;

/** The dot product is of no use for rows of i16, so both instruction sets have these. */
void neonByWeights(const Product *);
void neonByCache(const Product *);
