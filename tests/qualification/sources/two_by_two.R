# Slow methods for 2x2 tables, straight from their definitions. Arm A has x events in m, and arm B y in n.
TIE <- 1e-9

# The most likely rate of B when A's is slope * B + shift, by bisection on the score equation.
restricted <- function(x, m, y, n, slope, shift) {
  low <- rep(max(0, -shift / slope) + 1e-15, length(x))
  high <- rep(min(1, (1 - shift) / slope) - 1e-15, length(x))
  for (step in 1:55) {
    b <- (low + high) / 2
    a <- slope * b + shift
    rising <- slope * (x / a - (m - x) / (1 - a)) + y / b - (n - y) / (1 - b) > 0
    low[rising] <- b[rising]
    high[!rising] <- b[!rising]
  }
  b
}
null_variance <- function(x, m, y, n, slope, shift) {
  b <- restricted(x, m, y, n, slope, shift)
  a <- slope * b + shift
  a * (1 - a) / m + slope^2 * b * (1 - b) / n
}
farrington_manning <- function(x, m, y, n, margin = 0) {
  (x / m - y / n - margin) / sqrt(null_variance(x, m, y, n, 1, margin))
}
miettinen_nurminen <- function(x, m, y, n, slope = 1, shift = 0) {
  w <- m * n / (m + n)
  variance <- null_variance(x, m, y, n, slope, shift) * (m + n) / (m + n - 1)
  sum(w * (x / m - slope * y / n - shift)) / sqrt(sum(w^2 * variance))
}

# Fisher's p-value, with tables that tie with the observed one counted by the given share.
conditional <- function(x, m, y, n, alternative, ties = 1) {
  chance <- dhyper(0:m, m, n, x + y)
  rank <- switch(alternative, greater = -(0:m), less = 0:m, log(chance))
  sum(chance[rank < rank[x + 1] - TIE]) + ties * sum(chance[abs(rank - rank[x + 1]) <= TIE])
}

# The largest chance of a set of tables over B's rate: a fine grid, and then a search around its best point.
largest <- function(region, m, n, margin = 0, range = c(max(0, -margin), min(1, 1 - margin))) {
  chance <- \(b) drop(dbinom(0:m, m, min(1, max(0, b + margin))) %*% region %*% dbinom(0:n, n, b))
  grid <- seq(range[1], range[2], length.out = 301)
  chances <- vapply(grid, chance, 0)
  around <- grid[pmin(301, pmax(1, which.max(chances) + c(-1, 1)))]
  max(chances, optimize(chance, around, maximum = TRUE, tol = 1e-12)$objective)
}
unconditional <- function(test, x, m, y, n, alternative, margin = 0, berger_boos = 0) {
  rank <- outer(0:m, 0:n, function(a, b) {
    if (test == "boschloo") return(log(mapply(conditional, a, m, b, n, alternative)))
    z <- farrington_manning(a, m, b, n, margin)
    switch(alternative, greater = -z, less = z, -abs(z))
  })
  region <- rank <= rank[x + 1, y + 1] + TIE
  if (berger_boos == 0) return(largest(region, m, n, margin))
  largest(region, m, n, range = binom.test(x + y, m + n, conf.level = 1 - berger_boos)$conf.int) + berger_boos
}

# Chan and Zhang's limit: the outermost margin that the one-sided test does not reject.
exact_limit <- function(x, m, y, n, alternative, error) {
  stands <- \(margin) unconditional("barnard", x, m, y, n, alternative, margin) > error
  step <- if (alternative == "greater") 0.002 else -0.002
  outside <- -0.998 * sign(step)
  while (!stands(outside + step)) outside <- outside + step
  for (halving in 1:30) if (!stands(outside + (step <- step / 2))) outside <- outside + step
  outside
}

odds_limits <- function(x, m, y, n, error, ties) {
  laws <- Map(\(m, n, s) dhyper(0:m, m, n, s), m, n, x + y)
  null <- Reduce(\(p, q) as.vector(tapply(outer(p, q), outer(seq_along(p), seq_along(q), "+"), sum)), laws)
  excess <- seq_along(null) - 1 - sum(x)
  tail <- function(log_odds, side) {
    chance <- prop.table(null * exp(log_odds * excess))
    sum(chance[side * excess > 0]) + ties * chance[excess == 0] - error
  }
  exp(sapply(c(1, -1), \(side) root(\(log_odds) tail(log_odds, side), -6, 6)))
}

# Newcombe (1998); over strata, Yan and Su (2010).
newcombe <- function(x, m, y, n, z) {
  w <- prop.table(m * n / (m + n))
  spreads <- function(events, total) {
    v <- events * (total - events) / total^3
    level <- 2 * pnorm(z * sqrt(sum(w^2 * v)) / sum(w * sqrt(v))) - 1
    wilson <- mapply(\(e, t) suppressWarnings(prop.test(e, t, conf.level = level, correct = FALSE))$conf.int, events, total)
    limits <- drop(wilson %*% w)
    sum(w^2 / total) * limits * (1 - limits)
  }
  sum(w * (x / m - y / n)) + c(-z, z) * sqrt(spreads(x, m) + rev(spreads(y, n)))
}

score_limits <- function(x, m, y, n, z, ratio = FALSE) {
  score <- \(at) if (ratio) miettinen_nurminen(x, m, y, n, slope = at) else miettinen_nurminen(x, m, y, n, shift = at)
  range <- if (ratio) c(0.01, 100) else c(-0.99, 0.99)
  sapply(c(z, -z), \(target) root(\(at) score(at) - target, range[1], range[2]))
}
