package workload

import (
	"fmt"
	"strings"
)

var (
	ames    = dataset{"ames", "modeldata", "transform(ames, price = log(Sale_Price), Sale_Price = NULL)"}
	lending = dataset{"lending_club", "modeldata", "lending_club"}
	queues  = dataset{"hpc_data", "modeldata", "hpc_data"}
	meats   = dataset{"meats", "modeldata", "subset(meats, select = -c(water, protein))"}
	speech  = dataset{"pd_speech", "modeldata", "pd_speech"}
	flchain = dataset{"flchain", "survival", "subset(survival::flchain, futime > 0 & !is.na(creatinine), -chapter)"}
)

var (
	lasso       = []float64{1}
	threeAlphas = []float64{0.1, 0.5, 1}
)

const (
	rating = "region * brand + area + power * fuel + ns(age, 6) + ns(car, 4) + bonus + log(density)"
	assays = "(ns(age, 4) + sex + log(kappa) + log(lambda) + log(creatinine) + mgus)^2" +
		" + factor(flc.grp) + factor(sample.yr)"
)

// claims returns the model of the frequency of claims on so many policies.
func claims(name string, rows int) Job {
	return Job{Name: name, Response: "claims", Terms: rating, Exposure: "exposure", Family: Poisson,
		Alphas: lasso, Folds: 5, Sparse: true, rows: rows, simulate: policies}
}

// Jobs returns the headline jobs, which are what analysts bring.
func Jobs() []Job {
	return []Job{
		claims("claims", 300_000),
		{Name: "clicks", Response: "click", Terms: ".", Family: Binomial,
			Alphas: lasso, Folds: 5, Sparse: true, rows: impressionRows, simulate: impressions},
		{Name: "costs", Response: "cost", Terms: rating, Weights: "exposure", Family: Tweedie,
			Alphas: lasso, Folds: 5, Sparse: true, rows: 100_000, simulate: policies},
		{Name: "loans", Response: "Class", Terms: ".", Family: Binomial,
			Alphas: lasso, Folds: 10, Sparse: true, dataset: &lending},
		{Name: "letters", Response: "class", Terms: ".", Family: Multinomial,
			Alphas: lasso, Folds: 5, rows: 10_000, simulate: classes(12, 40, 0)},
		{Name: "queues", Response: "class", Terms: ".", Family: Multinomial,
			Alphas: lasso, Folds: 10, dataset: &queues},
		{Name: "voices", Response: "class", Terms: ".", Family: Binomial,
			Alphas: []float64{0, 0.1, 0.5, 1}, Folds: 10, dataset: &speech},
		{Name: "registry", Response: "Surv(days, died)", Terms: ".", Family: Cox,
			Alphas: lasso, Folds: 5, rows: 50_000, simulate: registry},
		{Name: "deaths", Response: "Surv(futime, death)", Terms: assays, Family: Cox,
			Alphas: lasso, Folds: 10, dataset: &flchain},
		{Name: "houses", Response: "price", Terms: ".", Family: Gaussian,
			Alphas: threeAlphas, Folds: 10, dataset: &ames},
		{Name: "houses-relaxed", Response: "price", Terms: ".", Family: Gaussian,
			Alphas: lasso, Folds: 10, Relax: true, dataset: &ames},
		{Name: "spectra", Response: "fat", Terms: ".", Family: Gaussian,
			Alphas: threeAlphas, Folds: 10, dataset: &meats},
	}
}

// Tenth ends the names of the smaller jobs in [ScalingJobs].
const Tenth = "-tenth"

// ScalingJobs returns jobs whose work is linear in the data, each after itself with a tenth of the rows.
func ScalingJobs() (jobs []Job) {
	levels := Job{Name: "levels", Response: "spend", Terms: ".", Family: Gaussian,
		Alphas: lasso, Folds: 5, Sparse: true, rows: 200_000, simulate: purchases}
	group, relaxed := levels, claims("relaxed", 100_000)
	group.Name, group.Group, relaxed.Relax = "group", true, true
	for _, whole := range []Job{claims("claims", 300_000), levels, group, relaxed} {
		tenth := whole
		tenth.Name, tenth.rows = whole.Name+Tenth, whole.rows/10
		jobs = append(jobs, tenth, whole)
	}
	return jobs
}

// WeakJobs returns the jobs with many coefficients for each column, which suit Lariat least.
func WeakJobs() []Job {
	return []Job{
		{Name: "classes", Response: "class", Terms: ".", Family: Multinomial,
			Alphas: lasso, Folds: 5, rows: 3000, simulate: clusters(150, 10)},
		{Name: "products", Response: "class", Terms: "(" + numbered("x", 8, " + ") + ")^2", Family: Multinomial,
			Alphas: lasso, Folds: 5, rows: 1000, simulate: classes(5, 8, 5)},
		{Name: "responses", Response: "cbind(" + numbered("y", 20, ", ") + ")", Terms: ".", Family: Gaussian,
			Alphas: lasso, Folds: 5, rows: 200, simulate: responses(20, 2000)},
	}
}

// LargeJobs returns a job that shows what millions of rows take.
func LargeJobs() []Job { return []Job{claims("claims-large", 5_000_000)} }

// numbered joins the names prefix1, prefix2 and so on.
func numbered(prefix string, count int, separator string) string {
	names := make([]string, count)
	for j := range names {
		names[j] = fmt.Sprint(prefix, j+1)
	}
	return strings.Join(names, separator)
}
