package workload

// ShapeJobs returns real tables on which to compare models that find their own shape. They have
// no gaps, and no level so rare that the training rows could miss it. A class is coded as 0 or 1.
func ShapeJobs() []Job {
	// glinternet takes minutes on thousands of rows of two classes, so the long tables train on 1,000.
	job := func(name string, family Family, response string, heldOut float64, data dataset) Job {
		return Job{Name: name, Response: response, Terms: ".", Family: family,
			Alphas: lasso, Folds: 10, HeldOut: heldOut, dataset: &data}
	}
	return []Job{
		job("boston", Gaussian, "medv", 0.25, dataset{"Boston", "MASS", "Boston"}),
		job("cars", Gaussian, "Price", 0.25, dataset{"car_prices", "modeldata",
			"transform(car_prices, Price = log(Price))"}),
		job("sacramento", Gaussian, "price", 0.25, dataset{"Sacramento", "modeldata",
			"transform(Sacramento, price = log(price), city = NULL, zip = NULL)"}),
		job("concrete", Gaussian, "compressive_strength", 0.25, dataset{"concrete", "modeldata", "concrete"}),
		job("pima", Binomial, "type", 0.25, dataset{"Pima.tr", "MASS",
			`transform(rbind(Pima.tr, MASS::Pima.te), type = +(type == "Yes"))`}),
		job("credit", Binomial, "Status", 0.75, dataset{"credit_data", "modeldata",
			`transform(na.omit(credit_data), Status = +(Status == "bad"))`}),
		// Each charge is a multiple of its minutes.
		job("churn", Binomial, "churn", 0.8, dataset{"mlc_churn", "modeldata",
			`transform(mlc_churn[!grepl("state|charge", names(mlc_churn))], churn = +(churn == "yes"))`}),
	}
}
