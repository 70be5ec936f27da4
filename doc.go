// Package lariat fits penalised regressions to data frames: the lasso, ridge,
// the elastic net and group penalties, for generalised linear and Cox models.
//
// A [Model] holds a formula, a family and a penalty. [Model.Fit] solves it along
// a path of λ values, and [Model.CV] also chooses among them by
// cross-validation. Either gives a [Result], which summarises itself, predicts
// new rows by column name, and can be saved and loaded.
//
//	df, err := dataframe.Read("births.csv")
//	model := lariat.Model{Formula: "low ~ age + lwt + C(race) * smoke"}
//	res, err := model.CV(ctx, df, cv.Options{})
//	fmt.Println(res.Summary())
//	p, err := res.Predict(newRows)
//
// Errors count a frame's rows from 1 and call its columns by name. To work with
// matrices alone, use the packages glmpath and cv.
package lariat
