# One year of an (s, S) inventory policy, in base R. Prints the mean weekly cost.
#
#   ocba create inventory --goal min --budget 150 --grid reorder=10,25,40 --grid up_to=60,100
#   ocba work inventory --jobs 2 -- Rscript inventory.R {reorder} {up_to} {seed}

arguments <- as.numeric(commandArgs(trailingOnly = TRUE))
stopifnot(length(arguments) == 3, !anyNA(arguments))
reorder <- arguments[1]
up_to <- arguments[2]
set.seed(arguments[3])

weeks <- 52
stock <- up_to
cost <- 0
for (demand in rpois(weeks, 25)) {
  if (stock < reorder) {
    cost <- cost + 32 + 3 * (up_to - stock)
    stock <- up_to
  }
  stock <- stock - demand
  cost <- cost + max(stock, 0) + 5 * max(-stock, 0) # holding, then backlog
}

# print() would write "[1] 123.4568", which is not a number and has lost digits.
cat(sprintf("%.17g\n", cost / weeks))
