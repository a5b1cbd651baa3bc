# Means, regression and survival, on a synthetic trial of three arms.
library(survival)
everyone <- read.csv(data_file("trial.csv"))
everyone$arm <- relevel(factor(everyone$arm), "B")
two <- droplevels(everyone[everyone$arm != "C", ])
a <- two$score[two$arm == "A"]
b <- two$score[two$arm == "B"]
FITTED <- list(relative = 1e-7, reason = "Each side iterates until its coefficients settle to about nine digits.")

trial <- function(outcome) c(
  block("study", "S", alpha = 0.05),
  block("data", "trial", file = '"trial.csv"', subject = "id", arm = "arm"),
  block("endpoint", "outcome", outcome = outcome)
)
wald <- function(estimate, error, alternative, null = 0, df = Inf, scale = identity) {
  t <- (estimate - null) / error
  p <- switch(alternative, greater = pt(-t, df), less = pt(t, df), 2 * pt(-abs(t), df))
  reach <- qt(if (alternative == "two_sided") 0.975 else 0.95, df) * error
  c(is(p_value = p, statistic = t), interval(scale(estimate), scale(estimate + c(-reach, reach))))
}
of_arm <- function(fit, ...) wald(coef(fit)[["armA"]], sqrt(vcov(fit)["armA", "armA"]), ...)

# Each alternative, and then each one-sided one with a margin.
questions <- function(greater, less) data.frame(
  name = c(ALTERNATIVES, "above_margin", "below_margin"), alternative = c(ALTERNATIVES, "greater", "less"),
  margin = c(NA, NA, NA, greater, less)
)
asking <- function(name, title, outcome, asked, settings, source, tolerance, answer, more = NULL, more_lines = NULL) {
  blocks <- with(asked, mapply(\(n, a, m) aside(n, settings, alternative = a, margin = if (!is.na(m)) m), name, alternative, margin))
  lines <- with(asked, Map(\(n, a, m) of(n, answer(a, m)), name, alternative, margin))
  case(name, title, c(trial(outcome), blocks, more), check(source, tolerance, lines, more_lines))
}
or <- function(margin, default) if (is.na(margin)) default else margin

student <- function(pooled) function(alternative, margin) {
  test <- t.test(a, b, in_r(alternative), or(margin, 0), var.equal = pooled)
  limits <- t.test(a, b, var.equal = pooled, conf.level = if (alternative == "two_sided") 0.95 else 0.9)$conf.int
  c(is(p_value = test$p.value, statistic = test$statistic), interval(mean(a) - mean(b), limits))
}
means <- \(name, title, ...) asking(name, title, "continuous(score)", questions(-1.5, 9), ...)
means(
  "means_t_test", "Student's t test", c(test = "t_test"), program("t.test"), CLOSED, student(TRUE),
  more_lines = of("two_sided", is(arms.mean = c(mean(a), mean(b)), arms.sd = c(sd(a), sd(b)), arms.subjects = c(44L, 44L)))
)
means(
  "means_welch", "Welch's t test", c(test = "welch"), program("t.test"), CLOSED, student(FALSE),
  more_lines = of("two_sided", is(degrees_of_freedom = t.test(a, b)$parameter))
)
means(
  "means_z_test", "The z test", c(test = "z_test(sd = 8.5)"), own("The formula", "models.R"), CLOSED,
  \(alternative, margin) wald(mean(a) - mean(b), 8.5 * sqrt(1 / length(a) + 1 / length(b)), alternative, or(margin, 0))
)
linear <- lm(score ~ arm + age + region + sex, everyone)
cells <- with(everyone, expand.grid(arm = c("A", "B"), age = mean(age), region = unique(region), sex = unique(sex)))
means(
  "means_ancova", "Analysis of covariance, fitted to three arms",
  c(test = "ancova", covariates = "[age]", factors = "[region, sex]", sensitivity = "[welch]"), program("lm, t.test"), CLOSED,
  function(alternative, margin) c(
    of_arm(linear, alternative, or(margin, 0), linear$df.residual),
    sensitivity.welch = student(FALSE)(alternative, margin)$p_value
  ),
  more_lines = of("two_sided", is(arms.least_squares_mean = as.vector(tapply(predict(linear, cells), cells$arm, mean))))
)

# glm's variance is that of the step before its last, so it is started again from its own answer.
logistic <- glm(response ~ arm + age + region, binomial, two, epsilon = 1e-14)
logistic <- update(logistic, start = coef(logistic))
asking(
  "logistic", "Logistic regression", "binary(response == 1)", questions(NA, NA)[1:3, ],
  c(test = "logistic", covariates = "[age]", factors = "[region]"), program("glm"), FITTED,
  \(alternative, margin) of_arm(logistic, alternative, scale = exp)
)

SURVIVAL <- "time_to_event(months, censored = censored == 1)"
cox <- function(terms, ties) {
  coxph(update(Surv(months, 1 - censored) ~ arm, terms), two, ties = ties, eps = 1e-11, toler.chol = 1e-13)
}
for (ties in c("breslow", "efron")) asking(
  paste0("survival_cox_", ties), sprintf("Cox regression with strata and covariates, and ties = %s", ties), SURVIVAL,
  questions(0.25, 1.3), c(test = sprintf("cox(ties = %s)", ties), strata = "[region]", covariates = "[age]", factors = "[sex]"),
  program("coxph", "survival"), FITTED,
  \(alternative, margin) of_arm(cox(~ . + age + sex + strata(region), ties), alternative, log(or(margin, 1)), scale = exp)
)
for (stratified in c(FALSE, TRUE)) {
  terms <- if (stratified) ~ . + strata(region, sex) else ~.
  strata <- c(strata = if (stratified) "[region, sex]")
  sums <- survdiff(update(Surv(months, 1 - censored) ~ arm, terms), two)
  z <- sum(as.matrix(sums$obs - sums$exp)[2, ]) / sqrt(sums$var[2, 2])
  ratio <- \(ties, alternative) of_arm(cox(terms, ties), alternative, scale = exp)[-(1:2)]
  asking(
    paste0("survival_log_rank", if (stratified) "_strata"),
    paste0("The log-rank test and hazard ratios", if (stratified) ", over six strata"), SURVIVAL,
    questions(NA, NA)[1:3, ], c(test = "log_rank", strata), program("survdiff, coxph", "survival"), FITTED,
    \(alternative, margin) c(is(p_value = from_z(z, alternative), statistic = z), ratio("breslow", alternative)),
    c(
      aside("efron", test = "log_rank", strata, alternative = "two_sided", estimate = "hazard_ratio(ties = efron)"),
      aside("reversed", compare = '"B" vs "A"', test = "log_rank", strata, alternative = "greater")
    ),
    c(of("efron", ratio("efron", "two_sided")), of("reversed", is(p_value = pnorm(z))))
  )
}

# A limit is an event time, so the scales are compared at confidence levels that tell them apart. At 99 % on the log
# scale the confidence set has a gap, where R ends the interval and sapengine does not.
scales <- c(log_log = "log-log", linear = "plain", log = "log")
grid <- expand.grid(scale = names(scales), level = c(80, 90, 95), stringsAsFactors = FALSE)
medians <- with(grid, Map(function(scale, level) {
  fit <- survfit(Surv(months, 1 - censored) ~ arm, two, conf.type = scales[[scale]], conf.int = level / 100)
  found <- lapply(quantile(fit, 0.5), \(times) as.numeric(rev(times)))
  is(arms.median = found$quantile, arms.median_lower = found$lower, arms.median_upper = found$upper)
}, scale, level))
stopifnot(!anyDuplicated(lapply(split(medians, grid$scale), unname)))
names <- with(grid, paste0(scale, "_", level))
case(
  "survival_medians", "Kaplan–Meier medians, with limits on each scale",
  c(
    trial(SURVIVAL)[1:2], sapply(names(scales), \(scale) block("endpoint", scale, outcome = SURVIVAL, median_limits = scale)),
    with(grid, mapply(\(name, scale, level) aside(
      name, endpoint = scale, test = "log_rank", alternative = "two_sided", confidence = level / 100
    ), names, scale, level))
  ),
  check(
    program("survfit, quantile", "survival"), list(reason = "A median and its limits are observed times, or midway between two."),
    Map(of, names, medians)
  )
)
