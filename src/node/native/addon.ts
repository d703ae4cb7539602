// Makes the programs' C an addon for Node. Node-API's binary interface is stable, so the C needs no header.

export interface Addon {
  /** Where the array starts in the process's memory. */
  address(array: ArrayBufferView): number;
  /**
   * Gives what runs the program that `call` describes, and leaves its result there. Node-API takes as long to fetch
   * seven arguments as a short row takes.
   */
  caller(call: Float64Array): () => void;
}

/** The places in a call. Addresses are the process's own. */
export const CALL = {
  result: 0,
  index: 1,
  input: 2,
  output: 3,
  scratch: 4,
  parameters: 5,
  turn: 6,
  row: 7,
  column: 8,
} as const;

export const addonSource = (): string => `
typedef void *Handle;
typedef __SIZE_TYPE__ Size;
typedef Handle Callback(Handle env, Handle info);
int napi_get_cb_info(Handle, Handle, Size *, Handle *, Handle *, void **);
int napi_get_typedarray_info(Handle, Handle, int *, Size *, void **, Handle *, Size *);
int napi_create_double(Handle, double, Handle *);
int napi_create_function(Handle, const char *, Size, Callback *, void *, Handle *);
int napi_set_named_property(Handle, Handle, const char *, Handle);

static void *arrayGiven(Handle env, Handle info) {
  Size count = 1;
  Handle array;
  void *data = 0;
  napi_get_cb_info(env, info, &count, &array, 0, 0);
  napi_get_typedarray_info(env, array, 0, 0, &data, 0, 0);
  return data;
}

static Handle functionOf(Handle env, Callback *callback, void *data) {
  Handle function = 0;
  napi_create_function(env, 0, 0, callback, data, &function);
  return function;
}

static Handle address(Handle env, Handle info) {
  Handle number = 0;
  napi_create_double(env, (double)(Size)arrayGiven(env, info), &number);
  return number;
}

static Handle run(Handle env, Handle info) {
  void *data;
  napi_get_cb_info(env, info, 0, 0, 0, &data);
  struct { double ${Object.keys(CALL).join(', ')}; } *call = data;
  call->result = programs[(long)call->index]((char *)(long)call->input, (char *)(long)call->output, (char *)(long)call->scratch,
    (double *)(long)call->parameters, call->turn, call->row, call->column);
  // Or Node's own narrow vectors are slow on some processors. At -O1 gcc leaves it out.
  __builtin_ia32_vzeroupper();
  return 0;
}

static Handle caller(Handle env, Handle info) { return functionOf(env, run, arrayGiven(env, info)); }

Handle napi_register_module_v1(Handle env, Handle exports) {
  napi_set_named_property(env, exports, "address", functionOf(env, address, 0));
  napi_set_named_property(env, exports, "caller", functionOf(env, caller, 0));
  return exports;
}
`;
