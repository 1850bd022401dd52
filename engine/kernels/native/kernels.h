/** Each has a twin in `../assembly/`, which documents it and gives the same bits. No argument is negative. */
#pragma once
#include "call.h"

void multiply(Call *, Address workspace, Address matrix, Address input, int stride, int rows, Address output);
void multiplyPart(Call *, Address workspace, Address matrix, Address input, int stride, int rows, Address output,
                  int firstOutput, int outputCount);
void readWeights(Call *, Address matrix, int index, Address output);
void writeKvCache(Call *, Address workspace, Address attention, int slot, Address keys, int stride, int rows);
void attend(Call *, Address workspace, Address attention, Address queries, int stride, int rows, Address output);
void attendByDistance(Call *, Address workspace, Address attention, Address queries, int stride, int rows,
                      Address output, Address distances, int slot);
void rotate(Call *, Address heads, Address input, int stride, int rows, Address rope);
void normalize(Call *, Address input, int width, int rows, Address weights, Address output, int stride);
void add(Call *, Address target, Address addends, int count);
void filter(Call *, Address input, int width, int rows, Address taps, int tapCount, Address output);
void convolve(Call *, Address plane, Address input, int rows, Address output);
void findBest(Call *, Address values, int count, Address index);
void gelu(Call *, Address values, int count);
void gate(Call *, Address values, Address gates, int count);
void silu(Call *, Address values, int count);
void glu(Call *, Address values, int count, Address output);
void rectify(Call *, Address values, int count);
void shortlistGaussians(Call *, Address gaussians, int frameCount);

/** These have no twin, and `../native.ts` documents them. */
void packWeights(Call *, Address tiles, int bytes);
void adviseHugePages(Call *, Address address, int bytes);
