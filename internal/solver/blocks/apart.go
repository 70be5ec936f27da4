package blocks

// apartColumn returns the one column of a group that is [Layout.Apart], and whether the group is.
// It must have usable columns.
func (l *Layout) apartColumn(group int32) (column int32, apart bool) {
	if l.grouped != nil {
		group = l.grouped[group].Members[0]
	}
	return group, l.Apart != nil && l.Apart[group]
}

// ApartWhere lists, in order, the blocks of the usable columns that are [Layout.Apart] and that pick accepts.
func (l *Layout) ApartWhere(pick func(column int32) bool) (list []int32) {
	for block := range int32(l.Len()) {
		if group, _ := l.Split(block); l.Width(group) > 0 {
			if column, apart := l.apartColumn(group); apart && pick(column) {
				list = append(list, block)
			}
		}
	}
	return list
}
