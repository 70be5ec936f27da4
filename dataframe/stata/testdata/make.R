# Writes some of the files here, with haven 2.5 and foreign 0.8. Run it in this folder.
library(haven)
survey <- data.frame(
  health = labelled(c(3L, 1L, tagged_na("r"), 1L), c(poor = 1, fair = 2, good = 3, refused = tagged_na("r"))),
  age = labelled(c(31, 90, 45.5, NA), c("90 or older" = 90)),
  town = c("Köln", "NA", "", "Köln"),
  born = as.Date(c("1959-12-31", "2024-02-29", NA, "1960-01-01")),
  seen = as.POSIXct(c("2024-01-02 03:04:05", NA, NA, NA), tz = "UTC"))
for (version in c(8, 12, 13, 14, 15)) {
  write_dta(survey, sprintf("haven%d.dta", version), version = version)
}
old <- data.frame(health = factor(c("good", NA), c("poor", "good")), n = c(NA, -7L), x = c(0.5, NA), town = c("Bonn", "Ulm"))
for (version in c(6, 7, 10)) {
  foreign::write.dta(old, sprintf("foreign%d.dta", version), version = version)
}
