// The parts of numfmt that are used. They are built into a file of their own, which is loaded as `#numfmt`.
export { format, isDateFormat, isValidFormat } from 'numfmt'
