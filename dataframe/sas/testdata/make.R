# Writes the files here, with haven 2.5. Run it in this folder.
library(haven)
trial <- data.frame(
  dose = c(0.1, -1e10, NA, 0), arm = c("Köln", "NA", "", "drug"), code = c(1, tagged_na("A"), 2, 1),
  born = as.Date(c("1959-12-31", "2024-02-29", NA, NA)),
  seen = as.POSIXct(c("2024-01-02 03:04:05", NA, NA, NA), tz = "UTC"))
write_xpt(trial, "five.xpt", version = 5, name = "TRIAL")
write_xpt(data.frame(a_name_of_over_eight_bytes = c(1, 2)), "eight.xpt", version = 8)
write_xpt(data.frame(n = c(1, 2)), "other.xpt", version = 5, name = "OTHER")
write_sas(trial, "trial.sas7bdat")
system("gzip -nf9 trial.sas7bdat")
