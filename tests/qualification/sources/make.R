# Remakes reference cases without sapengine. From this folder: Rscript make.R [tables models ...]
source("writing.R")
parts <- commandArgs(trailingOnly = TRUE)
if (!length(parts)) parts <- c("data", "tables", "models", "designs", "monitoring", "graphs", "fingerprint")
for (part in parts) source(paste0(part, ".R"), local = new.env())
