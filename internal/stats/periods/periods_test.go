package periods

import (
	"slices"
	"strings"
	"testing"
)

func TestCertainOrders(t *testing.T) {
	for _, list := range []string{
		"week1|Week2|week10", "wk-2|wk-10|wk-52", "day -2|day -1|day 0|day 10", "-3|-1|2|10", "t1|t1.5|t2|t10",
		"2 months|12 months", "第2周|第10周", "site3-day2|site3-day10", "w45|w52",
		"2019Q4|2020Q1", "Q4 2019|Q1 2020|Q2 2020", "Q4 19|Q1 20", "2019-W52|2020-W2|2020-W10", "2018/19|2019/20",
		"2019-12|2020-2|2020-10", "12/2019|2/2020", "Dec 2019|February 2020|Sept 2020", "Dec-32|Jan-33",
		"31/12/2019|1/2/2020", "12/31/2019|2/1/2020", "3 Dec 2019|1 Feb 2020", "Dec 3, 2019|Feb 1, 2020",
		"2020-01-02T09:00:00Z|2020-01-02T10:00:00Z|2020-01-03T08:00:00Z", "9:30|10:15",
		"Feb|March|Apr", "Mon|Tue|Wed|Thu|Fri", "only",
	} {
		labels := strings.Split(list, "|")
		slices.Reverse(labels)
		ranks, ok := Rank(labels)
		slices.Reverse(ranks)
		if !ok || !slices.IsSorted(ranks) || ranks[len(ranks)-1] != len(labels)-1 {
			t.Errorf("%s: got %v, %v", list, ranks, ok)
		}
	}
}

func TestUncertainOrders(t *testing.T) {
	for _, list := range []string{
		"early|late", "a|b|c", "week1|month2", "Spring 2020|Fall 2020", "01/02/2020|02/01/2020", "v1.5|v1.10",
		"FY99|FY00", "Jan 99|Jan 00", "1 Dec|1 Jan", "Nov|Dec|Jan", "Sun|Mon|Tue|Wed|Thu|Fri|Sat",
		"12 pm|1 pm", "1 day ago|2 days ago", "t-1|t-2", "site10 week2|site11 week1", "day-1|day0|day1",
	} {
		if ranks, ok := Rank(strings.Split(list, "|")); ok {
			t.Errorf("%s: got %v", list, ranks)
		}
	}
}

func TestAWholeYearNeedsItsRowsInOrder(t *testing.T) {
	_, calendar := Rank(months)
	_, fiscal := Rank(slices.Concat(months[6:], months[:6]))
	if !calendar || fiscal {
		t.Errorf("from January: %v; from July: %v", calendar, fiscal)
	}
}
