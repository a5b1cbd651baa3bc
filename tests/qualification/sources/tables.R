# Tests and intervals for 2x2 tables, with and without strata.
source("two_by_two.R", local = TRUE)
SLOW <- own("The definitions, by enumeration and search", "two_by_two.R")
Z <- qnorm(0.975)

counts <- function(x, m, y, n) {
  rows <- data.frame(site = seq_along(x), arm = rep(c("A", "B"), each = length(x)), events = c(x, y), total = c(m, n))
  c(
    block("study", "S", alpha = 0.05),
    block("data", "trial", arm = "arm", datalines = datalines(if (length(x) > 1) rows else rows[-1])),
    block("endpoint", "outcome", outcome = "counts(events, total)")
  )
}
layers <- function(x, m, y, n) array(rbind(x, y, m - x, n - y), c(2, 2, length(x)))
p_values <- function(found) unlist(Map(\(name, p) of(name, is(p_value = p)), names(found), found))

tables <- list(greater = c(15, 24, 9, 29), less = c(4, 21, 12, 26), two_sided = c(13, 19, 11, 31))
for (alternative in ALTERNATIVES) {
  list2env(setNames(as.list(tables[[alternative]]), c("x", "m", "y", "n")), environment())
  pearson <- \(correct) prop.test(c(x, y), c(m, n), alternative = in_r(alternative), correct = correct)
  mantel <- mantelhaen.test(layers(c(x, 1), c(m, 2), c(y, 0), c(n, 0)), alternative = in_r(alternative), correct = FALSE)
  by_r <- list(
    chi_square = pearson(FALSE)$p.value, yates = pearson(TRUE)$p.value, cmh = mantel$p.value,
    fisher = fisher.test(layers(x, m, y, n)[, , 1], alternative = in_r(alternative))$p.value
  )
  slow <- list(
    fisher_mid_p = conditional(x, m, y, n, alternative, 0.5),
    barnard = unconditional("barnard", x, m, y, n, alternative),
    boschloo = unconditional("boschloo", x, m, y, n, alternative),
    farrington_manning = from_z(farrington_manning(x, m, y, n), alternative),
    miettinen_nurminen = from_z(miettinen_nurminen(x, m, y, n), alternative)
  )
  case(
    paste0("table_", alternative), sprintf("Every test of a 2×2 table, with alternative = %s", alternative),
    c(counts(x, m, y, n), sapply(names(c(by_r, slow)), \(test) aside(
      test, test = test, alternative = alternative, sensitivity = if (test == "cmh") "[yates, fisher]"
    ))),
    check(
      program("prop.test, mantelhaen.test, fisher.test"), CLOSED, p_values(by_r),
      of("chi_square", is(statistic = pearson(FALSE)$statistic, arms.events = as.integer(c(x, y)))),
      of("cmh", is(statistic = mantel$statistic, sensitivity.yates = by_r$yates, sensitivity.fisher = by_r$fisher))
    ),
    check(SLOW, SOLVED, p_values(slow))
  )
}

x <- 13; m <- 19; y <- 11; n <- 31
exact <- \(test, alternative, ...) unconditional(test, x, m, y, n, alternative, ...)
options <- list(
  fisher = list("fisher(two_sided = doubled)", "two_sided", 2 * conditional(x, m, y, n, "greater")),
  mid_p = list("fisher_mid_p(two_sided = doubled)", "two_sided", 2 * conditional(x, m, y, n, "greater", 0.5))
)
for (test in c("barnard", "boschloo")) options[paste0(test, c("_doubled", "_restricted", "_both"))] <- list(
  list(paste0(test, "(two_sided = doubled)"), "two_sided", 2 * exact(test, "greater")),
  list(paste0(test, "(berger_boos = 0.001)"), "two_sided", exact(test, "two_sided", berger_boos = 0.001)),
  list(paste0(test, "(two_sided = doubled, berger_boos = 0.01)"), "two_sided", 2 * exact(test, "greater", berger_boos = 0.01))
)
case(
  "table_options", "Doubled p-values, and Berger and Boos's restriction",
  c(counts(x, m, y, n), unlist(Map(\(name, o) aside(name, test = o[[1]], alternative = o[[2]]), names(options), options))),
  check(SLOW, SOLVED, p_values(lapply(options, `[[`, 3)))
)

x <- 21; m <- 28; y <- 17; n <- 25
margins <- c(greater = -0.15, less = 0.3)
plan <- counts(x, m, y, n)
found <- list()
for (alternative in names(margins)) {
  margin <- margins[[alternative]]
  tests <- list(
    farrington_manning = from_z(farrington_manning(x, m, y, n, margin), alternative),
    miettinen_nurminen = from_z(miettinen_nurminen(x, m, y, n, shift = margin), alternative),
    barnard = exact("barnard", alternative, margin)
  )
  for (test in names(tests)) {
    plan <- c(plan, aside(paste0(test, "_", alternative), test = test, alternative = alternative, margin = margin))
    found[[paste0(test, "_", alternative)]] <- tests[[test]]
  }
}
case("table_margins", "Non-inferiority of a rate, in each direction", plan, check(SLOW, SOLVED, p_values(found)))

intervals <- function(name, title, x, m, y, n, ..., more = NULL, more_checks = NULL) {
  pooled <- lapply(c(risk_difference = "RD", risk_ratio = "RR", odds_ratio = "OR"), function(measure) {
    fit <- metafor::rma.mh(ai = x, n1i = m, ci = y, n2i = n, measure = measure, add = 0, to = "none")
    (if (measure == "RD") identity else exp)(c(fit$beta, fit$ci.lb, fit$ci.ub))
  })
  normal <- list(
    `risk_difference(wald)` = pooled$risk_difference[-1], `risk_ratio(wald)` = pooled$risk_ratio[-1],
    `odds_ratio(mantel_haenszel)` = pooled$odds_ratio[-1]
  )
  slow <- list(
    `risk_difference(miettinen_nurminen)` = score_limits(x, m, y, n, Z),
    `risk_difference(newcombe)` = newcombe(x, m, y, n, Z),
    `risk_ratio(miettinen_nurminen)` = score_limits(x, m, y, n, Z, ratio = TRUE),
    `odds_ratio(exact)` = odds_limits(x, m, y, n, 0.025, 1), `odds_ratio(mid_p)` = odds_limits(x, m, y, n, 0.025, 0.5)
  )
  if (length(x) == 1) {
    normal$`odds_ratio(wald)` <- pooled$odds_ratio[-1] # For one table the two variances are the same.
    slow$`risk_difference(exact)` <- sapply(c("greater", "less"), \(side) exact_limit(x, m, y, n, side, 0.025))
  }
  named <- \(call) sub("\\((.*)\\)", "_\\1", sub("risk_|_ratio(?=\\(.*)(?<=odds_ratio)", "", call, perl = TRUE))
  lines <- \(found) Map(\(call, to) of(named(call), interval(pooled[[sub("\\(.*", "", call)]][1], to)), names(found), found)
  asked <- sapply(names(c(normal, slow)), \(call) aside(named(call), ..., alternative = "two_sided", estimate = call))
  case(
    name, title, c(counts(x, m, y, n), asked, more),
    check(program("rma.mh", "metafor"), CLOSED, lines(normal)), check(SLOW, SOLVED, lines(slow)), more_checks
  )
}
intervals("table_intervals", "Every estimate and interval of a 2×2 table", 10, 14, 3, 12, test = "chi_square")

x <- c(11, 7, 15); m <- c(20, 18, 31); y <- c(6, 5, 4); n <- c(22, 15, 27)
mantel <- sapply(ALTERNATIVES, \(a) mantelhaen.test(layers(x, m, y, n), alternative = in_r(a), correct = FALSE)$p.value)
intervals(
  "table_strata", "Tests, estimates and intervals over three strata", x, m, y, n, test = "cmh", strata = "[site]",
  more = c(
    sapply(ALTERNATIVES, \(a) aside(a, test = "cmh", alternative = a, strata = "[site]")),
    aside("score", test = "miettinen_nurminen", alternative = "two_sided", strata = "[site]", sensitivity = "[fisher]"),
    aside("shifted", test = "miettinen_nurminen", alternative = "greater", strata = "[site]", margin = 0.05)
  ),
  more_checks = c(
    check(
      program("mantelhaen.test, fisher.test"), CLOSED, p_values(mantel),
      of("score", is(sensitivity.fisher = fisher.test(rowSums(layers(x, m, y, n), dims = 2))$p.value))
    ),
    check(SLOW, SOLVED, p_values(list(
      score = from_z(miettinen_nurminen(x, m, y, n), "two_sided"),
      shifted = from_z(miettinen_nurminen(x, m, y, n, shift = 0.05), "greater")
    )))
  )
)
