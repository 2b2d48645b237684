#include <R.h>
#include <Rinternals.h>

void R_init_closedebh_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

/* What R does on Ctrl-C. It is declared with the graphics devices, whose headers we do not need. */
void Rf_onintr(void);

/* These two are called straight from R, with no Rust frame to jump over. */
static SEXP raise_interrupt(SEXP unused) {
  (void)unused;
  Rf_onintr();
  return R_NilValue;
}

static SEXP resume_jump(SEXP arguments) {
  R_ContinueUnwind(VECTOR_ELT(CADR(arguments), 0));
  return R_NilValue;
}

static const R_ExternalMethodDef external_routines[] = {
    {"closedebh_interrupt", (DL_FUNC)&raise_interrupt, 0},
    {"closedebh_resume", (DL_FUNC)&resume_jump, 1},
    {NULL, NULL, 0}};

/* Calling into the static library from here also keeps the linker from dropping it. */
void R_init_closedebh(DllInfo *dll) {
  R_registerRoutines(dll, NULL, NULL, NULL, external_routines);
  register_extendr_panic_hook();
  R_init_closedebh_extendr(dll);
}
