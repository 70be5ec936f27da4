package plot_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot"
)

func Example() {
	df, err := dataframe.Read("../examples/data/diabetes.csv")
	if err != nil {
		log.Fatal(err)
	}
	res, err := lariat.Model{Formula: "progression ~ ."}.CV(context.Background(), df, cv.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fig, err := plot.CV(res)
	if err != nil {
		log.Fatal(err)
	}
	fig.Title, fig.Width = "Progression of diabetes", 5
	if err := fig.Encode(io.Discard, plot.PDF); err != nil { // or fig.Save("cv.pdf")
		log.Fatal(err)
	}

	_, err = plot.ROC(res, df)
	fmt.Println(err)
	// Output:
	// plot: the plot does not apply: an ROC curve needs a binomial or multinomial model; plot the residuals of this one
}
