/* The calls into R that can jump. R must never jump over Rust's frames, so each hands the
   condition back instead, and R code signals it once Rust has returned. */

#include <R.h>
#include <Rinternals.h>

static SEXP hand_back(SEXP condition, void *unused) {
  (void)unused;
  return condition;
}

static SEXP without_jumping(SEXP (*body)(void *), void *data) {
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar("interrupt"));
  SET_STRING_ELT(classes, 1, Rf_mkChar("error"));
  SEXP result = R_tryCatch(body, data, classes, hand_back, NULL, NULL, NULL);
  UNPROTECT(1);
  return result;
}

static SEXP show_and_check(void *text) {
  if (text != NULL) {
    REprintf("%s", (const char *)text);
  }
  R_CheckUserInterrupt();
  return R_NilValue;
}

/* Shows `text`, if any, and returns a pending interrupt or time limit as a condition; else NULL. */
SEXP closedebh_poll(const char *text) {
  return without_jumping(show_and_check, (void *)text);
}

struct request {
  SEXPTYPE type;
  R_xlen_t length;
};

static SEXP allocate(void *data) {
  const struct request *request = data;
  return Rf_allocVector(request->type, request->length);
}

/* A vector of doubles or integers with no values yet, or a condition. */
SEXP closedebh_allocate(int is_double, size_t length) {
  struct request request = {is_double ? REALSXP : INTSXP, (R_xlen_t)length};
  return without_jumping(allocate, &request);
}

static SEXP expand(void *vector) {
  (void)DATAPTR_RO((SEXP)vector);
  return R_NilValue;
}

/* Points `data` at a vector's values, which a compact one such as 1:n must first allocate.
   Returns NULL or a condition. */
SEXP closedebh_borrow(SEXP vector, const void **data) {
  SEXP condition = DATAPTR_OR_NULL(vector) ? R_NilValue : without_jumping(expand, vector);
  *data = condition == R_NilValue ? DATAPTR_RO(vector) : NULL;
  return condition;
}
