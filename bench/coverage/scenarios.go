package main

import "github.com/lariat-stats/lariat"

// A method is a way to ask for inference.
type method struct {
	name      string
	classical bool
	options   lariat.InferOptions
}

var (
	debiased    = method{name: "debiased"}
	debiasedHC2 = method{name: "debiased, hc2", options: lariat.InferOptions{Sandwich: lariat.HC2}}
	classical   = method{name: "classical", classical: true}
	quasi       = method{name: "quasi", classical: true, options: lariat.InferOptions{Quasi: true}}
	hc1         = method{name: "hc1", classical: true, options: lariat.InferOptions{Sandwich: lariat.HC1}}
	hc2         = method{name: "hc2", classical: true, options: lariat.InferOptions{Sandwich: lariat.HC2}}
)

// A population is a model from which data sets are drawn.
type population struct {
	name     string
	response response
	rows     int
	design   design
	// The first so many columns have slopes of one size, and of random signs.
	signals         int
	size, intercept float64
	// groups, if not 0, is how many share the rows. Each adds a normal effect to η,
	// of standard deviation ½.
	groups int
}

// rare is the intercept for events in 6% of rows, or for a mean count of 0.06.
const rare = -2.8

var (
	strong     = population{"Gaussian, 50 × 80, ±1", gaussian, 50, normal(80, 0), 3, 1, 0, 0}
	weak       = population{"Gaussian, 50 × 80, ±0.6", gaussian, 50, normal(80, 0), 3, 0.6, 0, 0}
	correlated = population{"Gaussian, 50 × 80 correlated, ±1", gaussian, 50, normal(80, 0.8), 3, 1, 0, 0}
	many       = population{"Gaussian, 100 × 60, ±0.4", gaussian, 100, normal(60, 0), 6, 0.4, 0, 0}
	events     = population{"binomial, 120 × 50, ±1", binomial, 120, normal(50, 0), 3, 1, 0, 0}
	counts     = population{"Poisson, 60 × 70, ±0.5", poisson, 60, normal(70, 0), 3, 0.5, 0, 0}

	flaggedEvents = population{"binomial, 40 rare flags", binomial, 400, rareFlags(40), 2, 0.7, rare, 0}
	levelEvents   = population{"binomial, 30 levels", binomial, 400, rareLevels(30), 2, 0.7, rare, 0}
	flaggedCounts = population{"Poisson, 40 rare flags", poisson, 400, rareFlags(40), 2, 0.6, rare, 0}
	levelCounts   = population{"Poisson, 30 levels", poisson, 400, rareLevels(30), 2, 0.6, rare, 0}
	levelValues   = population{"Gaussian, 30 levels", gaussian, 200, rareLevels(30), 2, 0.3, 0, 0}
	levelCosts    = population{"Gamma, 30 levels", gamma, 200, rareLevels(30), 2, 0.3, 0, 0}
	levelTimes    = population{"Cox, 30 levels", cox, 200, rareLevels(30), 2, 0.3, 0, 0}

	soundCounts  = population{"Poisson, 200 × 6", poisson, 200, normal(6, 0), 2, 0.2, 1.5, 0}
	spreadCounts = population{"overdispersed, 200 × 6", overdispersed, 200, normal(6, 0), 2, 0.2, 1.5, 0}
	spreadLevels = population{"overdispersed, 30 levels", overdispersed, 400, rareLevels(30), 2, 0.2, 1.5, 0}

	groupedValues = population{"Gaussian, 10 groups", gaussian, 200, grouped(10), 1, 0.3, 0, 10}
	groupedCounts = population{"Poisson, 10 groups", poisson, 200, grouped(10), 1, 0.3, 0, 10}
	groupedTimes  = population{"Cox, 10 groups", cox, 200, grouped(10), 1, 0.3, 0, 10}
)

// scenarios are the rows of the first table.
var scenarios = []scenario{
	{debiased, strong}, {debiased, weak}, {debiased, correlated}, {debiased, many},
	{debiased, events}, {debiased, counts},
	{debiased, flaggedEvents}, {debiased, levelEvents}, {debiased, flaggedCounts}, {debiased, levelCounts},
	{debiased, spreadLevels},
	{debiasedHC2, levelEvents}, {debiasedHC2, groupedValues},
	{classical, levelEvents}, {classical, levelCounts}, {classical, levelCosts}, {classical, levelTimes},
	{classical, soundCounts}, {classical, spreadCounts}, {quasi, spreadCounts}, {quasi, spreadLevels},
	{hc1, levelValues}, {hc1, levelCounts},
	{hc1, groupedValues}, {hc2, groupedValues}, {hc2, groupedCounts}, {hc1, groupedTimes},
}

// selections are the rows of the second.
var selections = []selection{
	{"Gaussian, with factors", gaussian, 0.5, 0},
	{"binomial, with factors", binomial, 1.2, -2},
}
