# Boundaries, futility and sample sizes, before any data.
suppressMessages(library(rpact))
source("sequential.R", local = TRUE)
FRACTIONS <- c(0.4, 0.7, 1)
STUDY <- c(
  block("study", "S", alpha = 0.025, looks = "[first, second, final]"),
  block("data", "results", file = '"{look}.csv"', arm = "arm")
)
DESIGNED <- program("getDesignGroupSequential, getDesignCharacteristics", "rpact")

rule <- function(name, ...) block("monitoring", name, information = "[first = 0.4, second = 0.7, final = 1]", ...)
reported <- function(name, alternative = "greater", ...) {
  block("hypothesis", name, role = "exploratory", test = "reported(results)", alternative = alternative, ...)
}
in_rpact <- function(..., alpha = 0.025) {
  suppressWarnings(getDesignGroupSequential(informationRates = FRACTIONS, alpha = alpha, beta = 0.1, tolerance = 1e-10, ...))
}
summary_of <- function(design) {
  found <- getDesignCharacteristics(design)
  is(
    looks.boundary_z = design$criticalValues, inflation = found$inflationFactor,
    expected_ratio.null = found$averageSampleNumber0, expected_ratio.alternative = found$averageSampleNumber1
  )
}

efficacy <- list(
  pocock = list(typeOfDesign = "P"), obrien_fleming = list(typeOfDesign = "OF"),
  `wang_tsiatis(0.25)` = list(typeOfDesign = "WT", deltaWT = 0.25), `haybittle_peto(3)` = list(typeOfDesign = "HP"),
  lan_demets_obrien_fleming = list(typeOfDesign = "asOF"), lan_demets_pocock = list(typeOfDesign = "asP"),
  `hwang_shih_decani(-4)` = list(typeOfDesign = "asHSD", gammaA = -4), `kim_demets(3)` = list(typeOfDesign = "asKD", gammaA = 3),
  `cumulative([first = 0.1, second = 0.4, final = 1])` = list(typeOfDesign = "asUser")
)
for (sides in 1:2) {
  names <- sub("\\(.*", "", names(efficacy))
  designs <- lapply(efficacy, function(how) {
    if (how$typeOfDesign == "asUser") how$userAlphaSpending <- 0.025 * sides * c(0.1, 0.4, 1)
    do.call(in_rpact, c(how, sided = sides, alpha = 0.025 * sides))
  })
  expected <- lapply(designs, summary_of)
  levels <- c(0.001, 0.005, 0.02)
  stated <- qnorm(1 - levels / sides)
  case(
    paste0("design_", c("one", "two")[sides], "_sided"), sprintf("Every efficacy boundary, %s-sided", c("one", "two")[sides]),
    c(
      STUDY, mapply(\(name, call) rule(name, efficacy = call), names, names(efficacy)),
      rule("nominal", efficacy = "nominal([first = 0.001, second = 0.005, final = 0.02])"),
      sapply(c(names, "nominal"), \(name) reported(
        name, c("greater", "two_sided")[sides], alpha = 0.025 * sides, monitoring = name, power = 0.9
      ))
    ),
    check(DESIGNED, RPACT, Map(of, names, expected), command = "design"),
    check(INTEGRATED, SOLVED, command = "design", of("nominal", is(
      looks.boundary_z = stated, overall_alpha = 1 - between(if (sides == 1) -Inf else -stated, stated, FRACTIONS)
    )))
  )
}

futility <- list(
  lan_demets_obrien_fleming = list(typeBetaSpending = "bsOF"), lan_demets_pocock = list(typeBetaSpending = "bsP"),
  `hwang_shih_decani(-2)` = list(typeBetaSpending = "bsHSD", gammaB = -2), `kim_demets(2)` = list(typeBetaSpending = "bsKD", gammaB = 2),
  `cumulative([first = 0.3, second = 0.6, final = 1])` = list(typeBetaSpending = "bsUser", userBetaSpending = c(0.03, 0.06, 0.1)),
  `z_below([first = 0.2, second = 0.8])` = list(futilityBounds = c(0.2, 0.8))
)
# The chance of crossing at a later look, from z at look k, if the trend is the truth.
conditional <- function(z, k, boundary, floor) {
  later <- (k + 1):3
  added <- FRACTIONS[later] - FRACTIONS[k]
  onward <- \(bounds) (bounds[later] * sqrt(FRACTIONS[later]) - z * sqrt(FRACTIONS[k])) / sqrt(added)
  crossing(onward(boundary), added, z / sqrt(FRACTIONS[k]), onward(c(floor, -Inf)))
}
for (binding in c(FALSE, TRUE)) {
  names <- sub("\\(.*", "", names(futility))
  designs <- lapply(futility, \(how) do.call(in_rpact, c(how, typeOfDesign = "asP", bindingFutility = binding)))
  # A binding bound and the boundary depend on each other, so each is found from the other until both settle.
  floor <- c(-Inf, -Inf)
  for (round in seq_len(if (binding) 25 else 1)) {
    boundary <- c()
    for (total in 0.025 * log(1 + (exp(1) - 1) * FRACTIONS)) {
      boundary <- c(boundary, root(\(z) crossing(c(boundary, z), FRACTIONS, 0, floor) - total, 1.5, 5))
    }
    floor <- sapply(1:2, \(k) root(\(z) conditional(z, k, boundary, if (binding) floor else c(-Inf, -Inf)) - 0.1, -2, 3))
  }
  calls <- c(setNames(names(futility), names), trend = "conditional_power_below(0.1)")
  case(
    paste0("design_futility", if (binding) "_binding"), paste("Every futility rule,", if (binding) "binding" else "not binding"),
    c(
      STUDY, mapply(\(name, call) rule(name, efficacy = "lan_demets_pocock", futility = call, binding = tolower(binding)), names(calls), calls),
      sapply(names(calls), \(name) reported(name, monitoring = name, power = 0.9))
    ),
    check(
      DESIGNED, list(absolute = 5e-6, reason = RPACT$reason), command = "design",
      Map(\(name, d) of(name, summary_of(d), is(looks.futility_z = c(d$futilityBounds, NA))), names, designs)
    ),
    check(INTEGRATED, SOLVED, of("trend", is(looks.boundary_z = boundary, looks.futility_z = c(floor, NA))), command = "design")
  )
}

design <- in_rpact(typeOfDesign = "asOF")
sized <- function(name, endpoint, ...) aside(name, endpoint = endpoint, monitoring = "rule", power = 0.9, ...)
subjects <- function(found, allocation = 1L) is(
  fixed_information = found$nFixed, maximum_information = found$maxNumberOfSubjects,
  expected_information.alternative = found$expectedNumberOfSubjectsH1,
  size = c(allocation, 1L) * as.integer(ceiling(found$maxNumberOfSubjects / (1 + allocation)))
)
deaths <- function(...) {
  found <- getSampleSizeSurvival(design, ...)
  is(maximum_information = found$maxNumberOfEvents, events = as.integer(ceiling(found$maxNumberOfEvents)))
}
one_look <- getPowerRates(alpha = 0.025, pi1 = 0.5, pi2 = 0.3, maxNumberOfSubjects = 90, allocationRatioPlanned = 2)
drift <- qnorm(0.8) + qnorm(0.975)
case(
  "design_sizes", "Subjects, events and power for means, rates and hazards",
  c(
    STUDY, rule("rule", efficacy = "lan_demets_obrien_fleming"),
    block("endpoint", "score", outcome = "continuous(score)"), block("endpoint", "response", outcome = "binary(response == 1)"),
    block("endpoint", "death", outcome = "time_to_event(months, censored = censored == 1)"),
    sized("means", "score", test = "z_test(sd = 10)", alternative = "greater", assume = "difference(4, sd = 10)", allocation = 2),
    sized("means_margin", "score", test = "z_test(sd = 10)", alternative = "less", margin = 3, assume = "difference(-1, sd = 10)"),
    sized("rates", "response", test = "chi_square", alternative = "greater", assume = "rates(0.5, 0.3)", allocation = 2),
    sized("rates_margin", "response", test = "farrington_manning", alternative = "greater", margin = -0.1, assume = "rates(0.72, 0.7)"),
    sized("hazards", "death", test = "log_rank", alternative = "less", assume = "hazard_ratio(0.7)", allocation = 2),
    sized("hazards_margin", "death", test = "cox(ties = efron)", alternative = "less", margin = 1.3, assume = "hazard_ratio(0.95)"),
    aside("given", endpoint = "score", test = "z_test(sd = 10)", alternative = "greater", monitoring = "rule",
          assume = "difference(4, sd = 10)", size = "[100, 100]"),
    aside("one_look", endpoint = "response", test = "chi_square", alternative = "greater", assume = "rates(0.5, 0.3)", size = "[60, 30]"),
    reported("marginal", monitoring = "rule", assume = "marginal_power(0.8)")
  ),
  check(
    program("getSampleSizeMeans, getSampleSizeRates, getSampleSizeSurvival, getPowerMeans, getPowerRates", "rpact"), RPACT,
    of("means", subjects(getSampleSizeMeans(design, normalApproximation = TRUE, alternative = 4, stDev = 10, allocationRatioPlanned = 2), 2L)),
    of("means_margin", subjects(getSampleSizeMeans(design, normalApproximation = TRUE, thetaH0 = -3, alternative = 1, stDev = 10))),
    of("rates", subjects(getSampleSizeRates(design, pi1 = 0.5, pi2 = 0.3, allocationRatioPlanned = 2), 2L)),
    of("rates_margin", subjects(getSampleSizeRates(design, thetaH0 = -0.1, pi1 = 0.72, pi2 = 0.7))),
    of("hazards", deaths(hazardRatio = 0.7, allocationRatioPlanned = 2)),
    of("hazards_margin", deaths(hazardRatio = 0.95, thetaH0 = 1.3)),
    of("given", is(power = getPowerMeans(design, normalApproximation = TRUE, alternative = 4, stDev = 10, maxNumberOfSubjects = 200)$overallReject)),
    of("one_look", is(approximate_power = one_look$overallReject)),
    command = "design"
  ),
  check(INTEGRATED, SOLVED, command = "design", of("marginal", is(
    power = crossing(spending_boundary(obrien_fleming_type(0.025, FRACTIONS), FRACTIONS), FRACTIONS, drift)
  )))
)
