# Trials with interim looks, from subjects' data or reported results to the inference after stopping.
suppressMessages(library(rpact))
library(survival)
source("sequential.R", local = TRUE)
source("two_by_two.R", local = TRUE)
LOOKS <- c("first", "second", "final")
STUDY <- block("study", "S", alpha = 0.025, looks = "[first, second, final]")
TRIAL <- block("data", "trial", file = '"looks.csv"', subject = "id", arm = "arm", look = "look")
by_look <- function(values) sprintf("[%s]", paste(LOOKS, "=", values, collapse = ", "))

rows <- read.csv(data_file("looks.csv"))
rows$arm <- relevel(factor(rows$arm), "B")
cuts <- unname(split(rows, factor(rows$look, LOOKS)))
each <- function(arm, column, summary) sapply(cuts, \(cut) summary(cut[cut$arm == arm, column]))
subjects <- sapply(cuts, nrow)
deaths <- sapply(cuts, \(cut) sum(1 - cut$censored))
log_rank <- sapply(cuts, function(cut) {
  sums <- survdiff(Surv(months, 1 - censored) ~ arm + strata(region), cut)
  sum((sums$obs - sums$exp)[2, ]) / sqrt(sums$var[2, 2])
})

# The looks fall as planned here, which is what rpact's analysis assumes.
against_rpact <- function(name, title, outcome, settings, information, data, ..., limits = FALSE) {
  design <- getDesignGroupSequential(typeOfDesign = "asKD", gammaA = 2, informationRates = information / information[3], tolerance = 1e-10)
  found <- suppressMessages(suppressWarnings(getAnalysisResults(design, data, ...)))
  p <- found$.stageResults$overallPValues
  stop <- which(p <= design$stageLevels)[1]
  case(
    name, title,
    c(
      STUDY, TRIAL, block("endpoint", "outcome", outcome = outcome),
      block("monitoring", "rule", information = by_look(information), efficacy = "kim_demets(2)"),
      block("hypothesis", "H", endpoint = "outcome", compare = '"A" vs "B"', settings, monitoring = "rule")
    ),
    check(program("getAnalysisResults", "rpact"), RPACT, of(
      "H", is(rejected_at = LOOKS[stop], p_value = p[if (is.na(stop)) 3 else stop], looks.p_value = p),
      is(looks.information = as.integer(information), looks.boundary_z = design$criticalValues),
      if (limits) is(
        looks.repeated_lower = found$repeatedConfidenceIntervalLowerBounds,
        looks.repeated_upper = found$repeatedConfidenceIntervalUpperBounds
      )
    )),
    check(
      program("getAnalysisResults", "rpact"), list(absolute = 2e-6, reason = "rpact searches for a repeated p-value to 1e-6."),
      of("H", is(sequential_p_value = min(found$repeatedPValues), after_stopping.p_value = na.omit(found$finalPValues)[1]))
    )
  )
}
against_rpact(
  "looks_means", "A monitored trial of means", "continuous(score)", c(test = "t_test", alternative = "greater"), subjects,
  getDataset(
    cumN1 = subjects / 2, cumN2 = subjects / 2, cumMeans1 = each("A", "score", mean), cumMeans2 = each("B", "score", mean),
    cumStDevs1 = each("A", "score", sd), cumStDevs2 = each("B", "score", sd)
  ), limits = TRUE
)
against_rpact(
  "looks_rates", "A monitored trial of rates", "binary(response == 1)", c(test = "chi_square", alternative = "greater"), subjects,
  getDataset(cumN1 = subjects / 2, cumN2 = subjects / 2, cumEvents1 = each("A", "response", sum), cumEvents2 = each("B", "response", sum))
)
SURVIVAL <- "time_to_event(months, censored = censored == 1)"
against_rpact(
  "looks_survival", "A monitored trial of survival", SURVIVAL, c(test = "log_rank", alternative = "less", strata = "[region]"),
  deaths, getDataset(cumEvents = deaths, cumLogRanks = log_rank, cumAllocationRatios = c(1, 1, 1)), directionUpper = FALSE
)

# A Cox model with a margin, whose looks fall off plan.
fits <- lapply(cuts, \(cut) coxph(Surv(months, 1 - censored) ~ arm, cut, ties = "efron", eps = 1e-11, toler.chol = 1e-13))
estimate <- sapply(fits, coef)
error <- sqrt(sapply(fits, vcov))
z <- unname((log(1.1) - estimate) / error)
planned <- c(40, 80, 125)
spent_at <- \(alpha) obrien_fleming_type(alpha, c(deaths[1:2] / 125, 1))
boundary <- spending_boundary(spent_at(0.025), deaths)
stop <- which(z >= boundary)[1]
stopifnot(stop > 1)
adjusted <- function(chance) {
  1.1 * exp(-stagewise(chance, boundary[1:(stop - 1)], z[stop], deaths) * sqrt(deaths[stop]) * error[stop])
}
ahead <- c(deaths[1], planned[2:3])
to_come <- spending_boundary(obrien_fleming_type(0.025, ahead / 125), ahead)[2:3]
added <- ahead[2:3] - ahead[1]
WITH_COX <- paste(program("coxph", "survival"), INTEGRATED)
case(
  "looks_cox", "A monitored Cox model with a margin, whose looks fall off plan",
  c(
    STUDY, TRIAL, block("endpoint", "outcome", outcome = SURVIVAL),
    block("monitoring", "rule", information = by_look(planned), efficacy = "lan_demets_obrien_fleming"),
    block("hypothesis", "H", endpoint = "outcome", compare = '"A" vs "B"', test = "cox(ties = efron)",
          alternative = "less", margin = 1.1, monitoring = "rule")
  ),
  check(WITH_COX, SOLVED, look = "first", of("H", is(
    decision = "continue",
    conditional_power = crossing((to_come * sqrt(ahead[2:3]) - z[1] * sqrt(ahead[1])) / sqrt(added), added, z[1] / sqrt(ahead[1]))
  ))),
  check(WITH_COX, SOLVED, of("H", is(
    rejected_at = LOOKS[stop], looks.z = z, looks.boundary_z = boundary,
    looks.repeated_lower = exp(estimate - boundary * error), looks.repeated_upper = exp(estimate + boundary * error),
    after_stopping.p_value = crossing(c(boundary[1:(stop - 1)], z[stop]), deaths), after_stopping.estimate = adjusted(0.5),
    after_stopping.lower = adjusted(0.975), after_stopping.upper = adjusted(0.025)
  )))
)

# Every rule, on reported results whose looks fall off plan.
planned <- c(100, 200, 300)
observed <- c(120, 185, 310)
z <- c(1.4, 1.9, 2.2)
time <- c(observed[1:2] / 300, 1)
fixed <- function(shape) shape(root(\(c) crossing(shape(c), planned) - 0.025, 1, 5))
spending <- function(share) spending_boundary(0.025 * share, observed)
rules <- list(
  pocock = list(c(efficacy = "pocock"), fixed(\(c) rep(c, 3))),
  obrien_fleming = list(c(efficacy = "obrien_fleming"), fixed(\(c) c / sqrt(planned / 300))),
  wang_tsiatis = list(c(efficacy = "wang_tsiatis(0.1)"), fixed(\(c) c * (planned / 300)^-0.4)),
  haybittle_peto = list(c(efficacy = "haybittle_peto(3.2)"), fixed(\(c) c(3.2, 3.2, c))),
  nominal = list(c(efficacy = "nominal(0.01)"), rep(qnorm(0.99), 3)),
  lan_demets_pocock = list(c(efficacy = "lan_demets_pocock"), spending(log(1 + (exp(1) - 1) * time))),
  hwang_shih_decani = list(c(efficacy = "hwang_shih_decani(1)"), spending((1 - exp(-time)) / (1 - exp(-1)))),
  cumulative = list(c(efficacy = sprintf("cumulative(%s)", by_look(c(0.2, 0.5, 1)))), spending(c(0.2, 0.5, 1))),
  minimum = list(c(efficacy = "kim_demets(2)", spending_time = "minimum"), spending(pmin(time, planned / 300)^2)),
  stated = list(c(efficacy = "kim_demets(2)", spending_time = by_look(c(0.5, 0.8, 1))), spending(c(0.5, 0.8, 1)^2))
)
results <- data.frame(hypothesis = rep(names(rules), each = 3), look = LOOKS, information = observed, z)
case(
  "looks_rules", "Each kind of boundary when the looks fall off plan",
  c(
    STUDY, block("data", "results", look = "look", datalines = datalines(results)),
    mapply(\(name, rule) block("monitoring", name, information = by_look(planned), rule[[1]]), names(rules), rules),
    sapply(names(rules), \(name) block(
      "hypothesis", name, role = "exploratory", test = "reported(results)", alternative = "greater", monitoring = name
    ))
  ),
  check(INTEGRATED, SOLVED, Map(function(name, rule, is_fixed) of(
    name, is(decision = if (any(z >= rule[[2]])) "rejected" else "not_rejected", looks.boundary_z = rule[[2]]),
    if (is_fixed) is(overall_alpha = crossing(rule[[2]], observed))
  ), names(rules), rules, seq_along(rules) <= 5))
)

# Survival over three looks and response at the second, in one graph.
x <- each("A", "response", sum)[2]
y <- each("B", "response", sum)[2]
response <- conditional(x, subjects[2] / 2, y, subjects[2] / 2, "greater")
spent_at <- \(alpha) alpha * c(deaths[1:2] / 125, 1)^2
survival <- min(repeated_p_values(-log_rank[1:2], deaths, spent_at))
first <- min(survival / 0.8, response / 0.2)
adjusted <- pmax(first, c(survival, response))
adjusted[which.min(c(survival / 0.8, response / 0.2))] <- first
case(
  "graph_two_endpoints", "Survival and response share α across looks, from subjects' data",
  c(
    STUDY, TRIAL, block("endpoint", "death", outcome = SURVIVAL), block("endpoint", "response", outcome = "binary(response == 1)"),
    block("monitoring", "rule", information = by_look(c(40, 80, 125)), efficacy = "kim_demets(2)"),
    block("hypothesis", "OS", endpoint = "death", compare = '"A" vs "B"', test = "log_rank", alternative = "less",
          strata = "[region]", monitoring = "rule"),
    block("hypothesis", "ORR", endpoint = "response", compare = '"A" vs "B"', test = "fisher", alternative = "greater",
          tested_at = "second"),
    block("graph", "G", weights = "[OS = 4/5, ORR = 1/5]", `OS -> ORR` = 1, `ORR -> OS` = 1)
  ),
  check(
    paste(program("survdiff", "survival"), INTEGRATED), SOLVED, look = "second",
    of("OS", is(sequential_p_value = survival, adjusted_p_value = adjusted[1], decision = if (adjusted[1] <= 0.025) "rejected" else "continue")),
    of("ORR", is(p_value = response, adjusted_p_value = adjusted[2]))
  ),
  check(INTEGRATED, SOLVED, command = "design", unlist(Map(function(index, alpha) of("OS", setNames(
    is(alpha, spending_boundary(alpha * (c(40, 80, 125) / 125)^2, c(40, 80, 125))), paste0("levels.", index, c(".alpha", ".boundary_z"))
  )), 0:1, c(0.02, 0.025))))
)

# H1 can pass its level on only at the last look, by when H2's evidence has faded.
z <- list(H1 = c(1.5, 1.7, 2.6), H2 = c(1.8, 2.5, 1.7))
repeated <- lapply(z, repeated_p_values, planned, \(alpha) alpha * (planned / 300)^2)
results <- data.frame(hypothesis = rep(names(z), each = 3), look = LOOKS, information = planned, z = unlist(z))
for (look_back in c(TRUE, FALSE)) {
  first <- repeated$H1[3] / 0.8
  second <- min(repeated$H2 / 0.2, max(first, if (look_back) min(repeated$H2) else repeated$H2[3]))
  stopifnot(first < min(repeated$H2 / 0.2))
  case(
    paste0("graph_", if (!look_back) "no_", "look_back"), sprintf("Recycled α meets an earlier result, with look_back = %s", tolower(look_back)),
    c(
      STUDY, block("data", "results", look = "look", datalines = datalines(results)),
      block("monitoring", "rule", information = by_look(planned), efficacy = "kim_demets(2)"),
      sapply(names(z), \(name) block("hypothesis", name, test = "reported(results)", alternative = "greater", monitoring = "rule")),
      block("graph", "G", weights = "[H1 = 4/5, H2 = 1/5]", look_back = tolower(look_back), `H1 -> H2` = 1, `H2 -> H1` = 1)
    ),
    check(
      INTEGRATED, SOLVED, of("H1", is(rejected_at = "final", adjusted_p_value = first)),
      of("H2", is(rejected_at = if (second <= 0.025) "final" else NA, adjusted_p_value = second))
    )
  )
}

# A two-sided trial of rates that crosses the lower boundary, with an exact test and a score interval for the ratio.
x <- each("B", "response", sum)
y <- each("A", "response", sum)
n <- subjects / 2
p <- mapply(\(x, y, n) fisher.test(cbind(c(x, y), n - c(x, y)))$p.value, x, y, n)
spent <- 0.05 * log(1 + (exp(1) - 1) * c(subjects[1:2] / 160, 1))
boundary <- c()
for (total in spent) boundary <- c(boundary, root(\(z) 1 - between(-c(boundary, z), c(boundary, z), subjects) - total, 1, 5))
stop <- which(p <= 2 * pnorm(-boundary))[1]
limits <- mapply(\(x, y, n, z) score_limits(x, n, y, n, z, ratio = TRUE), x, y, n, boundary)
reached <- c(boundary[seq_len(stop - 1)], qnorm(1 - p[stop] / 2))
case(
  "looks_exact_two_sided", "A two-sided monitored trial with Fisher's test, which stops for harm",
  c(
    block("study", "S", alpha = 0.05, looks = "[first, second, final]"), TRIAL,
    block("endpoint", "outcome", outcome = "binary(response == 1)"),
    block("monitoring", "rule", information = by_look(c(50, 100, 160)), efficacy = "lan_demets_pocock"),
    block("hypothesis", "H", endpoint = "outcome", compare = '"B" vs "A"', test = "fisher", alternative = "two_sided",
          estimate = "risk_ratio", monitoring = "rule")
  ),
  check(paste(program("fisher.test"), INTEGRATED), SOLVED, of("H", is(
    rejected_at = LOOKS[stop], direction = "less", p_value = p[stop], estimate.value = x[stop] / y[stop],
    looks.z = qnorm(p / 2), looks.nominal_alpha = 2 * pnorm(-boundary),
    looks.repeated_lower = limits[1, ], looks.repeated_upper = limits[2, ],
    after_stopping.p_value = 1 - between(-reached, reached, subjects)
  )))
)

# The same results under a futility bound that binds and one that does not.
designs <- lapply(c(binds = TRUE, advises = FALSE), \(binding) getDesignGroupSequential(
  kMax = 3, typeOfDesign = "asOF", typeBetaSpending = "bsP", beta = 0.2, bindingFutility = binding, tolerance = 1e-10
))
results <- data.frame(hypothesis = rep(names(designs), each = 3), look = LOOKS, information = planned, z = c(-0.1, -1.9, -2.4))
FUTILE <- list(absolute = 5e-6, reason = RPACT$reason)
case(
  "looks_futility", "A futility bound is crossed, and later the efficacy boundary",
  c(
    STUDY, block("data", "results", look = "look", datalines = datalines(results)),
    sapply(names(designs), \(name) block(
      "monitoring", name, information = by_look(planned), efficacy = "lan_demets_obrien_fleming",
      futility = "lan_demets_pocock", binding = tolower(name == "binds")
    )),
    sapply(names(designs), \(name) block(
      "hypothesis", name, role = "exploratory", test = "reported(results)", alternative = "less", monitoring = name, power = 0.8
    ))
  ),
  check(program("getDesignGroupSequential", "rpact"), FUTILE, Map(function(name, design, decision) of(name, is(
    decision = decision, looks.boundary_z = design$criticalValues, looks.futility_z = c(design$futilityBounds, NA)
  )), names(designs), designs, c("futile", "rejected")))
)

# H2 is tested only once H1 is rejected, and the two are independent, so its power is a product.
drift <- qnorm(c(0.9, 0.7)) + qnorm(0.975)
boundary <- spending_boundary(0.025 * log(1 + (exp(1) - 1) * planned / 300), planned)
alone <- sapply(drift, \(drift) crossing(boundary, planned / 300, drift))
case(
  "graph_power_looks", "Power of a monitored fixed sequence, by simulation",
  c(
    STUDY, block("data", "results", file = '"{look}.csv"'),
    block("monitoring", "rule", information = by_look(planned), efficacy = "lan_demets_pocock"),
    mapply(\(name, power) block(
      "hypothesis", name, test = "reported(results)", alternative = "greater", monitoring = "rule",
      assume = sprintf("marginal_power(%s)", power)
    ), c("H1", "H2"), c(0.9, 0.7)),
    block("graph", "G", procedure = "fixed_sequence(H1, H2)", success = "[first_only = H1 and not H2]", simulations = "400000")
  ),
  check(
    INTEGRATED, list(absolute = 0.0032, reason = "This is four standard errors of 400,000 simulated trials."), command = "design",
    paste0("graph.power.", c("local.H1", "local.H2", "success.first_only"), " = ", sapply(alone[1] * c(1, alone[2], 1 - alone[2]), toml))
  )
)
