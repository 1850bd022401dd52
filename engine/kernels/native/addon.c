/** The Node-API side: it binds the kernels to one thread's `Heap`, and turns a fault into a `RangeError`. */
#include <node_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels.h"
#include "products.h"

#define MAX_ARGUMENTS 8

typedef struct {
  const char *name;
  /** A letter for each: `a` for an address, which has 32 bits, and `n` for a number, which must fit an `int`. */
  const char *arguments;
  void (*run)(Call *, const uint32_t *);
} Kernel;

// clang-format off
static void runMultiply(Call *c, const uint32_t *a) { multiply(c, a[0], a[1], a[2], a[3], a[4], a[5]); }
static void runPart(Call *c, const uint32_t *a) { multiplyPart(c, a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]); }
static void runReadWeights(Call *c, const uint32_t *a) { readWeights(c, a[0], a[1], a[2]); }
static void runPackWeights(Call *c, const uint32_t *a) { packWeights(c, a[0], a[1]); }
static void runWriteKvCache(Call *c, const uint32_t *a) { writeKvCache(c, a[0], a[1], a[2], a[3], a[4], a[5]); }
static void runAttend(Call *c, const uint32_t *a) { attend(c, a[0], a[1], a[2], a[3], a[4], a[5]); }
static void runByDistance(Call *c, const uint32_t *a) { attendByDistance(c, a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]); }
static void runRotate(Call *c, const uint32_t *a) { rotate(c, a[0], a[1], a[2], a[3], a[4]); }
static void runNormalize(Call *c, const uint32_t *a) { normalize(c, a[0], a[1], a[2], a[3], a[4], a[5]); }
static void runAdd(Call *c, const uint32_t *a) { add(c, a[0], a[1], a[2]); }
static void runFilter(Call *c, const uint32_t *a) { filter(c, a[0], a[1], a[2], a[3], a[4], a[5]); }
static void runConvolve(Call *c, const uint32_t *a) { convolve(c, a[0], a[1], a[2], a[3]); }
static void runFindBest(Call *c, const uint32_t *a) { findBest(c, a[0], a[1], a[2]); }
static void runGelu(Call *c, const uint32_t *a) { gelu(c, a[0], a[1]); }
static void runGate(Call *c, const uint32_t *a) { gate(c, a[0], a[1], a[2]); }
static void runSilu(Call *c, const uint32_t *a) { silu(c, a[0], a[1]); }
static void runGlu(Call *c, const uint32_t *a) { glu(c, a[0], a[1], a[2]); }
static void runRectify(Call *c, const uint32_t *a) { rectify(c, a[0], a[1]); }
static void runShortlist(Call *c, const uint32_t *a) { shortlistGaussians(c, a[0], a[1]); }
static void runAdvise(Call *c, const uint32_t *a) { adviseHugePages(c, a[0], a[1]); }
// clang-format on

static const Kernel KERNELS[] = {
    {"multiply", "aaanna", runMultiply},
    {"multiplyPart", "aaannann", runPart},
    {"readWeights", "ana", runReadWeights},
    {"packWeights", "an", runPackWeights},
    {"writeKvCache", "aanann", runWriteKvCache},
    {"attend", "aaanna", runAttend},
    {"attendByDistance", "aaannaan", runByDistance},
    {"rotate", "aanna", runRotate},
    {"normalize", "annaan", runNormalize},
    {"add", "aan", runAdd},
    {"filter", "annana", runFilter},
    {"convolve", "aana", runConvolve},
    {"findBest", "ana", runFindBest},
    {"gelu", "an", runGelu},
    {"gate", "aan", runGate},
    {"silu", "an", runSilu},
    {"glu", "ana", runGlu},
    {"rectify", "an", runRectify},
    {"shortlistGaussians", "an", runShortlist},
    {"adviseHugePages", "an", runAdvise},
};

/** What one function keeps. */
typedef struct {
  const Kernel *kernel;
  Call call;
  napi_ref heap;
  /** The view that `call` points into. Holding it keeps the memory alive. */
  napi_ref view;
} Binding;

/** Takes the heap's present view. Only a shared memory will do: it can neither move, shrink nor be detached. */
static bool takeView(napi_env env, Binding *binding) {
  napi_value heap, view, buffer;
  napi_typedarray_type type;
  size_t bytes;
  void *memory;
  bool isUnshared;
  napi_ref held;
  if (napi_get_reference_value(env, binding->heap, &heap) || napi_get_named_property(env, heap, "u8", &view) ||
      napi_get_typedarray_info(env, view, &type, &bytes, &memory, &buffer, NULL) || type != napi_uint8_array ||
      napi_is_arraybuffer(env, buffer, &isUnshared) || isUnshared || napi_create_reference(env, view, 1, &held)) {
    return false;
  }
  if (binding->view) napi_delete_reference(env, binding->view);
  binding->view = held;
  binding->call.memory = memory;
  binding->call.memoryBytes = bytes < UINT32_MAX ? (int64_t)bytes : UINT32_MAX;
  return true;
}

static const char *attempt(const Binding *binding, const uint32_t *numbers) {
  Call call = binding->call;
  binding->kernel->run(&call, numbers);
  removeFences();
  return call.fault;
}

static napi_value callKernel(napi_env env, napi_callback_info info) {
  napi_value values[MAX_ARGUMENTS];
  size_t count = MAX_ARGUMENTS;
  Binding *binding;
  if (napi_get_cb_info(env, info, &count, values, NULL, (void **)&binding)) return NULL;
  const char *kinds = binding->kernel->arguments;
  uint32_t numbers[MAX_ARGUMENTS];
  const char *fault = count == strlen(kinds) ? NULL : "the number of arguments";
  for (size_t index = 0; index < count && !fault; index++) {
    double number, most = kinds[index] == 'a' ? UINT32_MAX : INT32_MAX;
    bool isInRange = !napi_get_value_double(env, values[index], &number) && number >= 0 && number <= most;
    numbers[index] = isInRange ? (uint32_t)number : 0;
    if (!isInRange || numbers[index] != number) fault = "an argument";
  }
  // The memory may have grown since the view was taken.
  if (!fault && (fault = attempt(binding, numbers)) && takeView(env, binding)) fault = attempt(binding, numbers);
  if (fault) {
    char message[160];
    snprintf(message, sizeof message, "The native kernel %s found %s out of range.", binding->kernel->name, fault);
    napi_throw_range_error(env, NULL, message);
  }
  return NULL;
}

static void releaseBinding(napi_env env, void *data, void *hint) {
  (void)hint;
  Binding *binding = data;
  if (binding->heap) napi_delete_reference(env, binding->heap);
  if (binding->view) napi_delete_reference(env, binding->view);
  free(binding);
}

static bool addKernel(napi_env env, napi_value kernels, const Kernel *kernel, napi_value heap, const Products *set) {
  Binding *binding = calloc(1, sizeof *binding);
  if (!binding) return false;
  *binding = (Binding){.kernel = kernel, .call = {.products = set}};
  napi_value function;
  if (napi_create_reference(env, heap, 1, &binding->heap) || !takeView(env, binding) ||
      napi_create_function(env, kernel->name, NAPI_AUTO_LENGTH, callKernel, binding, &function) ||
      napi_add_finalizer(env, function, binding, releaseBinding, NULL, NULL)) {
    releaseBinding(env, binding, NULL);
    return false;
  }
  return !napi_set_named_property(env, kernels, kernel->name, function);
}

/** `bind(heap, index)` gives the kernels in one of `instructionSets`. */
static napi_value bindKernels(napi_env env, napi_callback_info info) {
  const Products *sets[MAX_INSTRUCTION_SETS];
  napi_value values[2], kernels = NULL;
  size_t count = 2;
  int32_t index;
  bool isBound = !napi_get_cb_info(env, info, &count, values, NULL, NULL) &&
                 !napi_get_value_int32(env, values[1], &index) && index >= 0 && index < findInstructionSets(sets) &&
                 !napi_create_object(env, &kernels);
  for (size_t at = 0; isBound && at < sizeof KERNELS / sizeof *KERNELS; at++) {
    isBound = addKernel(env, kernels, &KERNELS[at], values[0], sets[index]);
  }
  if (!isBound) napi_throw_type_error(env, NULL, "The native kernels need a shared heap and an instruction set.");
  return isBound ? kernels : NULL;
}

NAPI_MODULE_INIT() {
  const Products *sets[MAX_INSTRUCTION_SETS];
  napi_value names, name, bind;
  if (napi_create_array(env, &names)) return NULL;
  for (int index = 0, count = findInstructionSets(sets); index < count; index++) {
    if (napi_create_string_utf8(env, sets[index]->name, NAPI_AUTO_LENGTH, &name)) return NULL;
    if (napi_set_element(env, names, (uint32_t)index, name)) return NULL;
  }
  bool isDone = !napi_set_named_property(env, exports, "instructionSets", names) &&
                !napi_create_function(env, "bind", NAPI_AUTO_LENGTH, bindKernels, NULL, &bind) &&
                !napi_set_named_property(env, exports, "bind", bind);
  return isDone ? exports : NULL;
}
