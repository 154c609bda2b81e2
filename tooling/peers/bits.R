# Writes what recipes and base R give for each bit that they have. It needs the recipes and jsonlite
# packages. Run from the repository's root: Rscript tooling/peers/bits.R
suppressMessages(library(recipes))
folder <- "tooling/testing/fixtures"
penguins <- read.csv(file.path(folder, "penguins.csv"), na.strings = "")
sizes <- c("beak_length", "beak_depth", "flipper_length", "mass")

some <- function(frame) as.list(as.data.frame(frame)[seq(4, nrow(frame), by = 7), , drop = FALSE])
baked <- function(step, ..., data = penguins) bake(prep(step(recipe(~ ., data), ...)), NULL)
each <- function(f, names = sizes) some(as.data.frame(lapply(penguins[names], f)))
by_species <- function(f) ave(penguins$mass, penguins$species, FUN = function(x) f(x, na.rm = TRUE))
first <- penguins[1:100, ]
gappy <- transform(penguins, one = 1, mass = ifelse(seq_along(mass) %% 3 == 0, NA, mass))
days <- as.Date(read.csv("docs/examples/birdstrikes/data/birdstrikes.csv")[seq(1, 10000, 250), "Flight.Date"])
formats <- c("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y")

results <- list(
  version = as.character(packageVersion("recipes")),
  "scaler standard" = some(baked(step_normalize, all_of(sizes))[sizes]),
  logTransformer = some(baked(step_log, all_of(sizes), base = 3, offset = 1)[sizes]),
  rareLevelGrouper = some(baked(step_other, island, threshold = 0.2)["island"]),
  ordinalEncoder = some(baked(step_integer, species, island)[c("species", "island")]),
  restoreCategoricalVariables = some(baked(step_string2factor, sex)["sex"]),
  newVariable = some(baked(step_mutate, v = log(mass) / beak_depth^2 %% 3)["v"]),
  selectRows = some(baked(step_filter, mass > 4000)[sizes]),
  dropMissingRows = some(baked(step_naomit, sex, mass)[sizes]),
  orderer = some(baked(step_arrange, island, mass)[sizes]),
  winsorizer = each(function(x) pmin(pmax(x, quantile(x, 0.1, TRUE)), quantile(x, 0.9, TRUE))),
  truncator = some(as.data.frame(Map(function(x, seen) pmin(pmax(x, min(seen, na.rm = TRUE)), max(seen, na.rm = TRUE)),
                                     penguins[sizes], first[sizes]))),
  removeOutliers = each(function(x) ifelse(abs(scale(x)[, 1]) > 1.5, NA, x)),
  frequencyEncoder = each(function(x) as.vector(prop.table(table(x))[x]), c("island", "sex")),
  regexFactor = each(function(x) ifelse(grepl("^t", x, TRUE), "t", ifelse(grepl("r", x), "r", "other")), "island"),
  "groupStatistic mean" = some(data.frame(mass_mean_by_species = by_species(mean))),
  "groupStatistic median" = some(data.frame(mass_median_by_species = by_species(median))),
  "groupStatistic deviation" = some(data.frame(mass_deviation_by_species = by_species(sd))),
  dropCorrelated = lapply(c(0.5, 0.62, 0.8), function(threshold) {
    names(baked(step_corr, all_of(sizes), threshold = threshold, data = gappy))
  }),
  dropPercentMissing = names(baked(step_filter_missing, everything(), threshold = 0.02, data = gappy)),
  dropSingleValueVariables = names(baked(step_zv, everything(), data = gappy)),
  correlation = cor(gappy$mass, gappy$beak_depth, use = "complete.obs"),
  dates = list(iso = format(days), written = lapply(formats, function(f) format(days, f)))
)
jsonlite::write_json(results, file.path(folder, "bits-r.json"), digits = NA, na = "null", auto_unbox = TRUE)
