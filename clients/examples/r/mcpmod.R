# Tests for a dose response and fits a curve to a finished trial, by DoseFinding's MCP-Mod.
#
#   ocba export relief subjects --output subjects.csv
#   Rscript mcpmod.R subjects.csv 0.3
#
# Each design needs the param `dose`, with 0 for placebo. The second argument is the gain over
# placebo that a dose should reach; make it negative if lower outcomes are better. The export of
# observations serves too, but has no strata.

suppressPackageStartupMessages(library(DoseFinding))

arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(length(arguments) == 2)
gain <- as.numeric(arguments[2])

# As text, so that R takes neither the level "NA" nor a level such as "01" for something else.
rows <- read.csv(arguments[1], colClasses = "character", na.strings = "", encoding = "UTF-8")
stopifnot(c("params.dose", "value") %in% names(rows), is.null(rows$n) || all(rows$n == "1"))
stands <- if (is.null(rows$state)) rows$void == "false" else rows$state == "observed"
rows <- rows[stands, ]
trial <- data.frame(dose = as.numeric(rows$params.dose), resp = as.numeric(rows$value))
counts <- table(trial$dose)
if (length(counts) < 3 || any(counts < 2)) {
    stop("a curve needs three doses or more, with at least two outcomes each", call. = FALSE)
}

# The analysis adjusts for the factors that the assignment balanced. Add "site" if it was one.
factors <- grep("^strata[.]", names(rows), value = TRUE)
factors <- Filter(function(name) length(unique(rows[[name]])) > 1, factors)
trial[factors] <- lapply(rows[factors], factor)

# A protocol fixes its candidate shapes beforehand. These are a common start.
doses <- sort(unique(trial$dose))
highest <- max(doses)
shapes <- Mods(linear = NULL, emax = 0.2 * highest, quadratic = -0.8 / highest, doses = doses,
               direction = if (gain > 0) "increasing" else "decreasing")

print(MCPMod(dose, resp, trial, models = shapes, addCovars = reformulate(c("1", factors)),
             Delta = abs(gain), alpha = 0.025))
