# Rscript optim.R ALPHA LAM BETA GAMMA FILE: prints the seconds taken, then each row's log-likelihood.
arguments <- commandArgs(trailingOnly = TRUE)
start <- log(as.numeric(arguments[1:4]))
samples <- unname(as.matrix(read.table(arguments[5])))

deviance <- function(theta, x) {
  p <- exp(theta)
  stretched <- log1p(p[2] * x)
  cumulative <- p[3] * expm1(p[1] * stretched)
  -(length(x) * sum(theta) + sum((p[1] - 1) * stretched - cumulative + (p[4] - 1) * log(-expm1(-cumulative))))
}
fit <- function(x) tryCatch(-optim(start, deviance, x = x, method = "BFGS")$value, error = function(e) -Inf)

seconds <- system.time(logliks <- apply(samples, 1, fit))[["user.self"]]
cat(seconds, sprintf("%.12g", logliks))
