package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

// commandFeatures describes the subcommands and their flags.
func commandFeatures(program checkout.Program) ([]string, error) {
	commands, err := program.Commands()
	var features []string
	for name, flags := range commands {
		features = append(features, name)
		for flag, takesValue := range flags {
			if takesValue {
				flag += " VALUE"
			}
			if flag != "--help" && flag != "-h" {
				features = append(features, name+" "+flag)
			}
		}
	}
	return features, err
}

// samples are command lines that between them print every key. A new optional key
// needs a line that prints it. MODEL is a file that one line saves for the next.
var samples = []string{
	"fit tumours.csv diagnosis~mean_radius+mean_texture --num-lambda 5 --relax --ratios --criterion bic --save MODEL",
	"score MODEL tumours.csv",
	"summary MODEL",
	"fit engel.csv food~income --lambda 0 --save MODEL",
	"score MODEL engel.csv",
	"cv tumours.csv diagnosis~mean_radius+mean_texture --num-lambda 5 --folds 3 --alpha 0.5,1 " +
		"--relax --nested --ratios",
	"cv diabetes.csv progression~s(bmi)+steps(bp)+shrink(age)+C(sex) --num-lambda 9 --folds 3 --save MODEL",
	"explain MODEL",
	"explain MODEL --term bp",
	"explain MODEL --term sex",
	"explain MODEL --term bmi",
	"cv diabetes.csv progression~pairs(bmi+bp+ltg) --num-lambda 5 --folds 3",
	"cv diabetes.csv progression~bmi+bp --penalty mcp --concavity 3,6 --num-lambda 5 --folds 3",
	"fit strikes.csv days~production --family negbin --num-lambda 3",
	"fit engel.csv food~income --family tweedie --num-lambda 3",
	"fit engel.csv food~income --family huber --num-lambda 3",
	"fit diabetes.csv Surv(progression,sex==2)~bmi --num-lambda 3 --save MODEL",
	"score MODEL diabetes.csv --times 100,200",
	"compare engel.csv food~income food~log(income) --num-lambda 5 --folds 3",
	"describe wine.csv",
	"infer diabetes.csv progression~bmi+bp+ltg",
	"infer visits.csv visits~diseases --family poisson --lambda 0 --ratios --sandwich hc1 --group-column health",
	"infer wine.csv cultivar~ash+I(2*ash) --lambda 0",
	"infer wine.csv alcohol>13~alcohol --lambda 0",
	"stability diabetes.csv progression~. --penalty-factor age=0",
	"glasso fitness.csv --num-lambda 5 --folds 3",
	"glasso fitness.csv --num-lambda 5 --criterion bic",
}

// jsonFeatures describes what --json prints for the samples.
func jsonFeatures(program checkout.Program, scratch string) ([]string, error) {
	var features []string
	for _, line := range samples {
		args := strings.Fields(line + " --json")
		for i, arg := range args {
			if arg == "MODEL" {
				args[i] = filepath.Join(scratch, "model.json")
			} else if filepath.Ext(arg) == ".csv" {
				args[i] = filepath.Join("examples", "data", arg)
			}
		}
		out, err := program.Run(args...)
		if err != nil {
			return nil, err
		}
		var document any
		if err := json.Unmarshal([]byte(out), &document); err != nil {
			return nil, fmt.Errorf("lariat %s: %w", line, err)
		}
		features = append(features, keys(args[0]+": ", document)...)
	}
	return features, nil
}

// keys gives the path and type of each value within a decoded one. Keys that are
// the names of columns come from the data, and are no part of the interface.
func keys(path string, value any) (features []string) {
	switch value := value.(type) {
	case map[string]any:
		byColumn := strings.HasSuffix(path, ".coef") || strings.HasSuffix(path, ".ratio")
		for key, member := range value {
			if byColumn {
				key = "COLUMN"
			}
			features = append(features, keys(path+"."+key, member)...)
		}
	case []any:
		features = []string{path + " array"}
		for _, element := range value {
			features = append(features, keys(path+"[]", element)...)
		}
	case float64, nil: // a number that is not finite is null
		features = []string{path + " number"}
	default:
		features = []string{fmt.Sprintf("%s %T", path, value)}
	}
	return features
}
