package conflict

type heavySearch struct{}
