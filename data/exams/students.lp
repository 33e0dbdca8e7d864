takes(ada, algebra). takes(ada, biology).
takes(ben, biology). takes(ben, chemistry).
takes(cem, chemistry). takes(cem, algebra).
takes(dia, chemistry). takes(dia, drawing).
