# Writes what R's lm and glm give. Run from the repository's root: Rscript tooling/peers/linear.R
folder <- "tooling/testing/fixtures"
penguins <- na.omit(read.csv(file.path(folder, "penguins.csv"), na.strings = ""))
penguins$w <- 1 + seq_len(nrow(penguins)) %% 3
exact <- glm.control(epsilon = 1e-14, maxit = 100)

fits <- list(
  lm = lm(mass ~ species + beak_length + flipper_length, penguins),
  weightedLm = lm(mass ~ species + beak_length + flipper_length, penguins, weights = w),
  logistic = glm(sex == "MALE" ~ species + beak_depth + mass, binomial, penguins, control = exact),
  weightedLogistic = glm(sex == "MALE" ~ species + beak_depth + mass, binomial, penguins,
                         weights = w, control = exact)
)

numbers <- function(x) paste0("[", paste(sprintf("%.17g", x), collapse = ","), "]")
entries <- sapply(names(fits), function(name) {
  fit <- fits[[name]]
  sprintf('"%s":{"coefficients":%s,"scores":%s}', name, numbers(coef(fit)),
          numbers(head(fitted(fit), 10)))
})
writeLines(paste0("{", paste(entries, collapse = ",\n"), "}"), file.path(folder, "linear.json"))
