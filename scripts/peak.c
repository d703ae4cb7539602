// Prints how many f32 operations one core does in a second at best, in independent sums and products that are not fused.

#include <stdio.h>
#include <time.h>

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX__)
#define LANES 8
#else
#define LANES 4
#endif

#define TURNS 20000000
#define CHAINS 14

typedef float Vector __attribute__((vector_size(4 * LANES)));

// The compiler cannot know it, and so must do all the work.
static volatile float one = 1;

int main(void) {
  double best = 0;
  for (int trial = 0; trial < 15; trial++) {
    Vector unit = (Vector){0} + one, chains[CHAINS];
    for (int k = 0; k < CHAINS; k++) chains[k] = unit * one;
    clock_t started = clock();
    for (int turn = 0; turn < TURNS; turn++) {
#pragma GCC unroll 16
      for (int k = 0; k < CHAINS; k++) chains[k] = k % 2 ? chains[k] + unit : chains[k] * unit;
    }
    double rate = (double)TURNS * CHAINS * LANES * CLOCKS_PER_SEC / (clock() - started);
    float sum = 0;
    for (int k = 0; k < CHAINS * LANES; k++) sum += chains[k / LANES][k % LANES];
    if (sum > 0 && rate > best) best = rate;
  }
  printf("%g\n", best);
}
