# Reported results, families, and simultaneous bounds from subjects' data.
source("two_by_two.R", local = TRUE)
STUDY <- block("study", "S", alpha = 0.025)
reported <- function(name, data, ...) block("hypothesis", name, test = sprintf("reported(%s)", data), ...)

plan <- c(
  STUDY,
  block("data", "scores", datalines = datalines(data.frame(hypothesis = paste0("z_", ALTERNATIVES), z = -2.1))),
  block("data", "fits", datalines = datalines(data.frame(hypothesis = c(ALTERNATIVES, "shifted"), estimate = 0.9, standard_error = 0.5))),
  sapply(ALTERNATIVES, \(a) reported(paste0("z_", a), "scores", role = "exploratory", alternative = a)),
  sapply(ALTERNATIVES, \(a) reported(a, "fits", role = "exploratory", alternative = a)),
  reported("shifted", "fits", role = "exploratory", alternative = "greater", margin = -0.3)
)
case("reported", "Results computed elsewhere", plan, check(
  program("pnorm, qnorm"), CLOSED,
  sapply(ALTERNATIVES, \(a) c(of(paste0("z_", a), is(p_value = from_z(-2.1, a))), of(a, is(p_value = from_z(1.8, a))))),
  of("shifted", is(p_value = from_z(2.4, "greater")), interval(0.9, 0.9 + 0.5 * qnorm(c(0.025, 0.975))))
))

# Nothing leaves the first family until all of it is rejected, so each family is adjusted alone and then in turn.
p <- c(S1 = 0.004, S2 = 0.002, S3 = 0.007, T1 = 0.011, T2 = 0.003, T3 = 0.04)
sequence <- cummax(p[1:3])
adjusted <- c(sequence, pmax(p.adjust(p[4:6], "holm"), max(sequence)))
case(
  "graph_families", "A fixed sequence as gatekeeper to a Holm family",
  c(
    STUDY, block("data", "results", datalines = datalines(data.frame(hypothesis = names(p), p_value = p))),
    sapply(names(p), \(name) reported(name, "results", alternative = "greater")),
    block("family", "first", procedure = "fixed_sequence(S1, S2, S3)"), block("family", "second", procedure = "holm(T1, T2, T3)"),
    block("graph", "G", weights = "[first = 1]", `first -> second` = 1)
  ),
  check(program("cummax, p.adjust"), CLOSED, Map(\(name, value) of(name, is(adjusted_p_value = value)), names(p), adjusted))
)

# Neither is rejected, so each bound is that of its test at half of alpha.
trial <- split(read.csv(data_file("trial.csv")), ~arm)
score <- t.test(trial$B$score, trial$C$score, "less", conf.level = 0.9875)
table <- list(sum(trial$C$response), nrow(trial$C), sum(trial$B$response), nrow(trial$B))
rate <- from_z(do.call(miettinen_nurminen, c(table, shift = -0.05)), "greater")
stopifnot(min(score$p.value, rate) > 0.0125)
case(
  "graph_bounds_data", "Simultaneous bounds that invert a t test and a score test",
  c(
    STUDY, block("data", "trial", file = '"trial.csv"', subject = "id", arm = "arm"),
    block("endpoint", "score", outcome = "continuous(score)"), block("endpoint", "response", outcome = "binary(response == 1)"),
    block("hypothesis", "H1", endpoint = "score", compare = '"B" vs "C"', test = "welch", alternative = "less"),
    block("hypothesis", "H2", endpoint = "response", compare = '"C" vs "B"', test = "miettinen_nurminen", alternative = "greater", margin = -0.05),
    block("graph", "G", procedure = "holm(H1, H2)")
  ),
  check(
    paste(program("t.test, p.adjust"), own("The score test", "two_by_two.R")), SOLVED,
    Map(
      \(name, adjusted, bound) of(name, is(adjusted_p_value = adjusted, simultaneous_bound = bound)), c("H1", "H2"),
      p.adjust(c(score$p.value, rate), "holm"), c(score$conf.int[2], do.call(score_limits, c(table, qnorm(0.9875)))[1])
    )
  )
)

# In a fixed sequence the first hypothesis that stands holds all of alpha, and those after it have no bound.
two <- rbind(trial$A, trial$B)
fit <- survival::coxph(survival::Surv(months, 1 - censored) ~ I(arm == "A"), two, eps = 1e-11, toler.chol = 1e-13)
error <- sqrt(vcov(fit)[[1]])
hazard <- pnorm((coef(fit)[[1]] - log(c(1.3, 0.6))) / error)
stopifnot(hazard[1] < 0.025, hazard[2] > 0.025)
case(
  "graph_bounds_ratio", "Simultaneous bounds for a hazard ratio, against three margins in turn",
  c(
    STUDY, block("data", "trial", file = '"trial.csv"', subject = "id", arm = "arm"),
    block("endpoint", "death", outcome = "time_to_event(months, censored = censored == 1)"),
    mapply(\(name, margin) block(
      "hypothesis", name, endpoint = "death", compare = '"A" vs "B"', test = "cox(ties = efron)", alternative = "less", margin = margin
    ), c("H1", "H2", "H3"), c(1.3, 0.6, 0.5)),
    block("graph", "G", procedure = "fixed_sequence(H1, H2, H3)")
  ),
  check(
    program("coxph", "survival"), SOLVED, of("H1", is(adjusted_p_value = hazard[1], simultaneous_bound = 1.3)),
    of("H2", is(adjusted_p_value = hazard[2], simultaneous_bound = exp(coef(fit)[[1]] + qnorm(0.975) * error))),
    of("H3", is(simultaneous_bound = NA))
  )
)

# Three doses of unequal size against one control: the closed test over all seven intersections.
p <- c(H1 = 0.012, H2 = 0.0071, H3 = 0.019)
weights <- c(3, 2, 1) / 6
correlation <- outer(c(0.8, 0.7, 0.5), c(0.8, 0.7, 0.5))
diag(correlation) <- 1
subsets <- unlist(lapply(1:3, combn, x = 3, simplify = FALSE), recursive = FALSE)
intersections <- sapply(subsets, function(held) {
  if (length(held) == 1) return(p[[held]])
  levels <- min(p[held] / weights[held]) * weights[held]
  1 - mvtnorm::pmvnorm(upper = qnorm(1 - levels), corr = correlation[held, held], algorithm = mvtnorm::TVPACK(1e-14))[[1]]
})
rows <- paste(rev(paste(names(p), "=", apply(correlation[, 3:1], 1, toml))), collapse = ", ")
case(
  "graph_parametric", "A weighted step-down Dunnett test",
  c(
    STUDY, block("data", "results", datalines = datalines(data.frame(hypothesis = names(p), p_value = p))),
    sapply(names(p), \(name) reported(name, "results", alternative = "greater")),
    block("graph", "G", procedure = "holm(H1 = 1/2, H2 = 1/3, H3 = 1/6)", groups = sprintf("[parametric(H1, H2, H3, correlation = [%s])]", rows))
  ),
  check(
    paste(own("The closed test", "graphs.R"), program("pmvnorm", "mvtnorm")), SOLVED,
    lapply(1:3, \(i) of(names(p)[i], is(adjusted_p_value = max(intersections[sapply(subsets, \(held) i %in% held)]))))
  )
)
