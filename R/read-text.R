# Numbers that arrive as text.

# Bytes, not characters: text in a wrong encoding must reach our own error.
trim_blanks <- function(text) {
  blank <- "(?:\\s|\\xc2\\xa0)+"
  gsub(paste0("^", blank, "|", blank, "$"), "", text, perl = TRUE, useBytes = TRUE)
}

# Whether each text is a number: `digits` alone, `exact`ly as R reads one, or `loose`ly, as with a
# decimal comma.
is_numeral <- function(text, kind) {
  pattern <- switch(kind,
    digits = "\\d+",
    exact = "\\s*[-+]?((\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?|inf|infinity|nan)\\s*",
    loose = "\\s*[-+]?[\\d.,]+(e[-+]?\\d+)?\\s*"
  )
  grepl(paste0("^", pattern, "\\z"), text, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

parse_numbers <- function(text, arg) {
  trimmed <- trim_blanks(text)
  trimmed[trimmed %in% c("", "NA")] <- NA
  is_bad <- !is_numeral(trimmed, "exact") & !is.na(trimmed)
  cause <- text_cause(trimmed[is_bad][1])
  refuse_entries(text, is_bad, "text", arg, "be numbers", cause)
  values <- as.double(trimmed)
  # Beyond the range of doubles, a sign or a finite size would be lost without a word.
  zeros <- which(values == 0)
  values[zeros[grepl("^-[0.]*[1-9]", trimmed[zeros])]] <- -2^-1074
  overflowed <- sum(grepl("\\d", trimmed[is.infinite(values)]))
  if (overflowed > 0) {
    warn("overflow", counted(overflowed, "number"), " in `", arg, "` overflowed to Inf.")
  }
  stats::setNames(values, names(text))
}

text_cause <- function(entry) {
  looks_like <- function(pattern) grepl(pattern, entry, perl = TRUE, useBytes = TRUE)
  if (looks_like("^[-+]?\\d+(,\\d{3})+\\.")) {
    "That has commas between the thousands: remove them."
  } else if (looks_like("^[-+]?[\\d.]*,\\d")) {
    "That looks like a decimal comma: read the file with `dec = \",\"` or `read.csv2()`."
  } else if (looks_like("^(<|>|\\xe2\\x89[\\xa4\\xa5])")) {
    "That is a bound, not a value: use the unrounded numbers, or the test statistics."
  } else if (looks_like("\\xe2\\x88\\x92")) {
    "That has a typographic minus sign: replace it with \"-\"."
  } else if (looks_like("\\d")) {
    "Remove anything that is not part of the number."
  } else {
    "If that marks a missing value, read the file with it among the `na.strings`."
  }
}

# Natural logs of non-negative numbers that may be too small for doubles, however they are spelled.
log_of_text <- function(text) {
  text <- sub("^[-+]", "", trim_blanks(text))
  mantissa <- sub("[eE].*", "", text)
  exponent <- ifelse(mantissa == text, "0", sub(".*[eE]", "", text))
  digits <- sub(".", "", mantissa, fixed = TRUE)
  significant <- sub("^0+", "", digits)
  shift <- nchar(sub("[.].*", "", mantissa)) - (nchar(digits) - nchar(significant))
  log(as.double(paste0("0.", substr(significant, 1, 20)))) + (shift + as.double(exponent)) * log(10)
}
