# Writes a case in the form that sapengine/qualification/case.py reads.
CASES <- "../../../sapengine/qualification/cases"
ALTERNATIVES <- c("greater", "less", "two_sided")

data_file <- function(name) file.path(CASES, "data", name)
in_r <- function(alternative) sub("_", ".", alternative)
from_z <- function(z, alternative) switch(alternative, greater = pnorm(-z), less = pnorm(z), 2 * pnorm(-abs(z)))
root <- function(f, lower, upper) uniroot(f, c(lower, upper), tol = 1e-13)$root

program <- function(functions, package = NULL) {
  with <- if (is.null(package)) "" else sprintf(" with %s %s", package, packageDescription(package)$Version)
  sprintf("R %s%s: %s.", getRversion(), with, functions)
}
own <- function(what, script) sprintf("%s, written apart from sapengine in R %s (%s).", what, getRversion(), script)

CLOSED <- list(relative = 1e-9, reason = "Both sides use a closed formula, so only rounding error separates them.")
SOLVED <- list(relative = 1e-7, reason = "Each side solves or integrates numerically, to about eight digits.")
RPACT <- list(relative = 5e-6, reason = "rpact's integration and searches are good to about six digits.")

toml <- function(value) {
  items <- if (is.character(value)) sprintf('"%s"', value)
    else if (is.logical(value)) tolower(value)
    else if (is.integer(value)) as.character(value)
    else sub("^(-?[0-9]+)$", "\\1.0", sprintf("%.11g", value))
  items[is.na(value) | is.infinite(value)] <- "nan"
  if (length(items) > 1) sprintf("[%s]", paste(items, collapse = ", ")) else items
}

# The expected values of one hypothesis, as lines.
of <- function(hypothesis, ...) {
  values <- c(list(), ...)
  sprintf("hypotheses.%s.%s = %s", hypothesis, names(values), vapply(values, toml, ""))
}
is <- list
interval <- function(value, limits) is(estimate.value = value, estimate.lower = limits[[1]], estimate.upper = limits[[2]])

check <- function(source, tolerance, ..., command = "run", look = NULL) {
  settings <- c(list(command = command), look = look, source = source, tolerance)
  c("", "[[checks]]", paste(names(settings), "=", vapply(settings, toml, "")), "[checks.expected]", unlist(list(...)))
}

block <- function(kind, name, ...) {
  settings <- c(...)
  sprintf("%s %s {\n%s\n}", kind, name, paste0("  ", names(settings), " = ", settings, collapse = "\n"))
}
quoted <- function(text) sprintf('"%s"', text)
datalines <- function(frame) {
  rows <- c(paste(names(frame), collapse = ", "), do.call(paste, c(frame, sep = ", ")))
  sprintf('"""\n%s\n  """', paste0("    ", rows, collapse = "\n"))
}
aside <- function(name, ..., compare = '"A" vs "B"', endpoint = "outcome") {
  block("hypothesis", name, role = "exploratory", endpoint = endpoint, compare = compare, ...)
}

case <- function(name, title, plan, ...) {
  lines <- c(paste("title =", toml(title)), "plan = '''", paste(c("sap 1", plan), collapse = "\n\n"), "'''", ...)
  writeLines(lines, file.path(CASES, paste0(name, ".toml")))
}
