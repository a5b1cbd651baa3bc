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
