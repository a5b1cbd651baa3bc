# The fingerprint of one plan. Its canonical form is written out here in full, and hashed by OpenSSL.
data <- '{"arm":"arm","subject":"id"}'
hypothesis <- function(estimate, outcome, test) sprintf(
  paste0(
    '{"alternative":"greater","compare":[["text","A"],["text","B"]],"confidence":"19/20",',
    '"endpoint":{"data":%s,"outcome":%s},"estimate":%s,"test":["%s",{}],"tested_at":"final"}'
  ),
  data, outcome, estimate, test
)
canonical <- sprintf(
  '{"graph":%s,"hypotheses":{"h1":%s,"h2":%s},"sap":"1","study":{"alpha":"1/40"}}',
  '{"edges":{"h1":{"h2":[["1"],["1"]]},"h2":{"h1":[["1"],["1"]]}},"weights":{"h1":"2/3","h2":"1/3"}}',
  hypothesis('["mean_difference",{}]', '["continuous",{"column":"score"}]', "welch"),
  hypothesis(
    '["risk_difference",{"interval":"miettinen_nurminen"}]',
    '["binary",{"condition":["==",["column","response"],["number","1"]]}]', "fisher"
  )
)
expected <- paste("plan.fingerprint =", toml(as.character(openssl::sha256(canonical))))
source <- paste("The canonical form, written out apart from sapengine (fingerprint.R) and hashed by", program("sha256", "openssl"))
equal <- list(reason = "A plan's fingerprint is the same in every release and on every machine.")
case(
  "fingerprint", "The fingerprint of a plan",
  c(
    block("study", "S", title = '"Prose does not count"', alpha = "2.5%"),
    block("data", "trial", file = '"trial.csv"', subject = "ID", arm = "arm"),
    block("endpoint", "score", outcome = "continuous(score)"), block("endpoint", "response", outcome = "binary(1 == response)"),
    block("hypothesis", "H2", endpoint = "response", compare = '"A" vs "B"', test = "fisher", alternative = "greater"),
    block("hypothesis", "H1", endpoint = "score", compare = '"A" vs "B"', test = "welch", alternative = "greater"),
    block("graph", "G", procedure = "holm(H1 = 2/3, H2 = 1/3)")
  ),
  check(source, equal, expected), check(source, equal, expected, command = "design")
)
