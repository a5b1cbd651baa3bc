# Group-sequential quantities for up to three looks, from the multivariate normal distribution itself.
INTEGRATED <- own(sprintf("The definitions, with normal probabilities from mvtnorm %s", packageVersion("mvtnorm")), "sequential.R")

# The chance that z lies between these limits at each look, when its mean is effect * sqrt(information).
between <- function(lower, upper, information, effect = 0) {
  looks <- seq_along(upper)
  information <- information[looks]
  correlation <- sqrt(outer(information, information, pmin) / outer(information, information, pmax))
  below <- function(limits) {
    limits <- pmax(-30, pmin(30, limits - effect * sqrt(information)))
    if (length(limits) == 1) return(pnorm(limits))
    mvtnorm::pmvnorm(upper = limits, corr = correlation, algorithm = mvtnorm::TVPACK(1e-14))[[1]]
  }
  corners <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), length(looks))))
  sum(apply(corners, 1, \(low) (-1)^sum(low) * below(ifelse(low, rep_len(lower, length(looks)), upper))))
}

# The chance of crossing the upper boundary by the last of its looks, with trials stopped below `floor`.
crossing <- function(boundary, information, effect = 0, floor = c(-Inf, -Inf)) {
  sum(sapply(seq_along(boundary), function(k) {
    before <- seq_len(k - 1)
    between(c(floor[before], boundary[k]), c(boundary[before], Inf), information, effect)
  }))
}

obrien_fleming_type <- function(alpha, time) 2 * pnorm(qnorm(alpha / 2) / sqrt(time))

spending_boundary <- function(spent, information) {
  boundary <- c()
  for (total in spent) boundary <- c(boundary, root(\(z) crossing(c(boundary, z), information) - total, -5, 12))
  boundary
}

# For each look, the smallest alpha at which its boundary is crossed.
repeated_p_values <- function(z, information, spent_at) sapply(seq_along(z), function(k) {
  exp(root(\(log_alpha) spending_boundary(spent_at(exp(log_alpha))[1:k], information)[k] - z[k], log(1e-5), log(0.98)))
})

# Stage-wise ordering: the effect under which an outcome at least as extreme has this chance.
stagewise <- function(chance, earlier, z, information) {
  root(\(effect) crossing(c(earlier, z), information, effect) - chance, -2, 2)
}
