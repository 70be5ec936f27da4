# Writes the files here, with haven 2.5. Run it in this folder.
library(haven)
survey <- data.frame(
  satisfaction = labelled_spss(c(3, 1, 9, NA), c(low = 1, medium = 2, high = 3, refused = 9), na_values = 9),
  grade = ordered(c("B", "A", "B", "C"), c("C", "B", "A")),
  income = labelled_spss(c(1234.5, -1, -8, 99), c("not asked" = -1), na_range = c(-9, -1), na_values = 99),
  sex = labelled_spss(c("m", "f", "x", "?"), c(male = "m", female = "f"), na_values = "?"),
  größe = c("Köln", "NA", "", "a name of three slots"),
  essay = c(paste0(strrep("a", 254), "ü", strrep("b", 300)), "short", "", ""),
  born = as.Date(c("1959-12-31", "2024-02-29", NA, NA)),
  seen = as.POSIXct(c("2024-01-02 03:04:05.25", NA, NA, NA), tz = "UTC"),
  lap = hms::hms(c(61.5, NA, NA, NA)))
write_sav(survey, "plain.sav", compress = "none")
write_sav(survey, "bytecode.sav", compress = "byte")
write_sav(survey, "zlib.zsav", compress = "zsav")
