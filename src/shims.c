/* The calls into R that can jump. R must never jump over Rust's frames, so each hands back what
   stopped it: an error or interrupt as its condition, and any other jump as a token. R code signals
   the one, or resumes the other, once Rust has returned. */

#include <R.h>
#include <Rinternals.h>
#include <setjmp.h>

struct call {
  SEXP (*body)(void *);
  void *data;
};

static SEXP hand_back(SEXP condition, void *unused) {
  (void)unused;
  return condition;
}

static SEXP catch_conditions(void *data) {
  const struct call *call = data;
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar("interrupt"));
  SET_STRING_ELT(classes, 1, Rf_mkChar("error"));
  SEXP result = R_tryCatch(call->body, call->data, classes, hand_back, NULL, NULL, NULL);
  UNPROTECT(1);
  return result;
}

static void land(void *landing, Rboolean is_jumping) {
  if (is_jumping) {
    longjmp(*(jmp_buf *)landing, 1);
  }
}

/* A handler of the caller's can jump from a mere warning. That gives a list that holds the token. */
static SEXP without_jumping(SEXP (*body)(void *), void *data) {
  struct call call = {body, data};
  SEXP jump = PROTECT(Rf_allocVector(VECSXP, 1));
  SET_VECTOR_ELT(jump, 0, R_MakeUnwindCont());
  jmp_buf landing;
  if (setjmp(landing)) {
    UNPROTECT(1);
    return jump;
  }
  SEXP result = R_UnwindProtect(catch_conditions, &call, land, &landing, VECTOR_ELT(jump, 0));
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

/* Shows `text`, if any, and returns what a pending interrupt or time limit raised; else NULL. */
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

/* A vector of doubles or integers with no values yet, or a list: what stopped the call. */
SEXP closedebh_allocate(int is_double, size_t length) {
  struct request request = {is_double ? REALSXP : INTSXP, (R_xlen_t)length};
  return without_jumping(allocate, &request);
}

struct loan {
  SEXP vector;
  const void *data;
};

static SEXP expand(void *data) {
  struct loan *loan = data;
  loan->data = DATAPTR_RO(loan->vector);
  return R_NilValue;
}

/* Points `data` at a vector's values, which a lazy one must first compute. Returns NULL, or what
   stopped the call. */
SEXP closedebh_borrow(SEXP vector, const void **data) {
  struct loan loan = {vector, NULL};
  SEXP stop = ALTREP(vector) ? without_jumping(expand, &loan) : expand(&loan);
  *data = loan.data;
  return stop;
}
