# The synthetic data of the cases, and the cases on outcomes, missing values and file formats.
set.seed(20)
subjects <- function(n, arms) {
  arm <- rep_len(arms, n)
  age <- round(rnorm(n, 60, 9))
  region <- sample(c("East", "North", "West"), n, TRUE)
  treated <- arm == "A"
  death <- rexp(n, exp(-0.75 * treated + 0.02 * (age - 60) + 0.3 * (region == "East")) / 12)
  lost <- runif(n, 10, 70)
  data.frame(
    id = sprintf("S%03d", 1:n), arm, region, sex = sample(c("F", "M"), n, TRUE), age,
    score = round(rnorm(n, 3.5 * treated + 0.3 * (age - 60) + 2 * (region == "West"), 7 + 3 * treated), 1),
    response = rbinom(n, 1, plogis(-0.7 + 0.9 * treated - 0.03 * (age - 60))),
    months = ceiling(pmin(death, lost)), censored = as.integer(lost < death)
  )
}
save <- function(frame, name) write.csv(frame, data_file(name), row.names = FALSE, quote = FALSE, na = "")

save(subjects(110, c("A", "B", "A", "B", "C")), "trial.csv")

recruited <- subjects(150, c("A", "B"))
cut <- function(look, n, follow_up) {
  seen <- recruited[1:n, c("id", "arm", "region", "score", "response", "months", "censored")]
  transform(cbind(look, seen), censored = pmax(censored, months > follow_up), months = pmin(months, follow_up))
}
save(rbind(cut("first", 60, 14), cut("second", 104, 24), cut("final", 150, 48)), "looks.csv")

# Missing outcomes, a population, and events recorded one to a row.
people <- subjects(44, c("A", "B"))[c("id", "arm", "response")]
people$treated <- ifelse(1:44 %in% c(5, 18, 31), "N", "Y")
people$response[c(3, 9, 10, 21, 40)] <- NA
events <- data.frame(id = sort(sample(people$id, 36, TRUE, 1 + 2 * (people$arm == "A"))), grade = sample(4, 36, TRUE))
kept <- people[people$treated == "Y", ]
outcomes <- with(kept, list(
  exclude = response, non_event = replace(response, is.na(response), 0), event = replace(response, is.na(response), 1),
  severe = as.integer(id %in% events$id[events$grade >= 3])
))
counted <- function(name) {
  table <- table(kept$arm, factor(outcomes[[name]], 1:0))
  absent <- if (name == "severe") c(0L, 0L) else as.vector(tapply(is.na(kept$response), kept$arm, sum))
  of(name, is(
    p_value = fisher.test(table)$p.value, arms.events = as.vector(table[, 1]),
    arms.subjects = as.integer(rowSums(table)), arms.missing = absent
  ))
}
case(
  "data_outcomes", "A population, the rules for missing outcomes, and an outcome from event records",
  c(
    block("study", "S", alpha = 0.05),
    block("data", "people", subject = "id", arm = "arm", datalines = datalines(replace(people, is.na(people), "."))),
    block("data", "events", subject = "id", datalines = datalines(events)),
    block("population", "safety", data = "people", where = 'treated == "Y"'),
    sapply(names(outcomes)[1:3], \(x) block("endpoint", x, data = "people", outcome = "binary(response == 1)", missing = x)),
    block("endpoint", "severe", data = "events", outcome = "any_record(grade >= 3)"),
    sapply(names(outcomes), \(x) aside(x, endpoint = x, population = "safety", test = "fisher", alternative = "two_sided"))
  ),
  check(program("table, fisher.test"), CLOSED, lapply(names(outcomes), counted))
)

# One small table in every format. A zero, a negative number, a missing one and a date are where readers go wrong.
small <- data.frame(
  ID = sprintf("%03d", 1:12), ARM = c("A", "B"), Y = c(0, -1.25, 1 / 3, 2.5, NA, -0.1, 17.125, 0, 4.75, -3.3, 9.01, 1e-3),
  SEEN = as.Date("2019-12-25") + c(9, 8, 30, 2, 14, 7, 400, 60, 6, 21, 11, 33)
)
save(small, "small.csv")
haven::write_xpt(small, data_file("small.xpt"), version = 5)
haven::write_sas(small, data_file("small.sas7bdat"))
book <- openxlsx::buildWorkbook(small, creator = "sapengine")
openxlsx::saveWorkbook(book, data_file("small.xlsx"), overwrite = TRUE)
columns <- data.frame(
  itemOID = paste0("IT.", names(small)), name = names(small), label = names(small),
  dataType = c("string", "string", "double", "date")
)
jsonlite::write_json(
  list(datasetJSONVersion = "1.1.0", itemGroupOID = "IG.SMALL", records = 12, name = "SMALL", label = "Small",
       columns = columns, rows = lapply(1:12, \(row) unname(as.list(small[row, ])))),
  data_file("small.json"), auto_unbox = TRUE, digits = NA, na = "null"
)
used <- small[small$SEEN >= as.Date("2020-01-01") & !is.na(small$Y), ]
writers <- list(
  csv = program("write.csv"), xpt = program("write_xpt", "haven"), sas7bdat = program("write_sas", "haven"),
  xlsx = program("saveWorkbook", "openxlsx"), json = program("write_json", "jsonlite")
)
for (format in names(writers)) case(
  paste0("data_", format), sprintf("Numbers, text, dates and a missing value from a .%s file", format),
  c(
    block("study", "S", alpha = 0.05),
    block("data", "small", file = quoted(paste0("small.", format)), subject = "ID", arm = "ARM"),
    block("population", "late", where = 'SEEN >= date("2020-01-01")'),
    block("endpoint", "outcome", outcome = "continuous(Y)", missing = "exclude"),
    aside("H", population = "late", test = "t_test", alternative = "two_sided")
  ),
  check(
    paste("t.test on the table before it was saved. The file was written by", writers[[format]]), CLOSED,
    of("H", is(
      p_value = t.test(Y ~ ARM, used, var.equal = TRUE)$p.value, arms.mean = as.vector(tapply(used$Y, used$ARM, mean)),
      arms.subjects = as.vector(table(used$ARM)), arms.missing = c(1L, 0L)
    ))
  )
)
