#include <R.h>
#include <Rinternals.h>

void R_init_closedebh_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

/* Calling into the static library from here also keeps the linker from dropping it. */
void R_init_closedebh(DllInfo *dll) {
  register_extendr_panic_hook();
  R_init_closedebh_extendr(dll);
}
