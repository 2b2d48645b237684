#include <R.h>
#include <Rinternals.h>

static SEXP show_and_check(void *text) {
  if (text != NULL) {
    REprintf("%s", (const char *)text);
  }
  R_CheckUserInterrupt();
  return R_NilValue;
}

static SEXP hand_back(SEXP condition, void *unused) {
  (void)unused;
  return condition;
}

/* Shows `text`, if any, and returns a pending interrupt or time limit as a condition; else NULL.
   R must never jump over Rust's frames, so the condition is signalled later, in R. */
SEXP closedebh_poll(const char *text) {
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar("interrupt"));
  SET_STRING_ELT(classes, 1, Rf_mkChar("error"));
  SEXP condition = R_tryCatch(show_and_check, (void *)text, classes, hand_back, NULL, NULL, NULL);
  UNPROTECT(1);
  return condition;
}
