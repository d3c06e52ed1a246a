// Command sample is what the tests plant faults in. It prints sums of the numbers below its argument.
package main

import (
	"fmt"
	"os"
	"strconv"
)

type weight uint16

func main() {
	count, err := strconv.Atoi(os.Args[1])
	if err != nil {
		panic(err)
	}
	fmt.Println(sums(numbers(count)))
}

func numbers(count int) (list []int) {
	for len(list) != count {
		list = append(list, len(list))
	}
	return list
}

func sums(list []int) (all int, small weight) {
	for _, n := range list {
		all += n
		if n > 1 && n < 4 {
			small = small | 1<<n
		}
	}
	return all, small
}
