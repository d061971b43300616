// Each parameter that the source declares for a constructor has a name that starts with `own`.
class Base { Base(int ownBase) {} }
enum Colour {
    RED(1)
    Colour(int ownCode) {}
}
class Shapes {
    class Member { Member(Shapes ownOther, int ownCount) {} }
    class Generic<T> { Generic(T ownItem, List<T> ownItems) {} }
    class Bare {}
    static class Nested { Nested(Shapes ownOther) {} }
    def captures(String k, int n) { new Runnable() { void run() { println k + n } } }
    def nothing() { new Runnable() { void run() { println 1 } } }
    def superArgument(String k) { new Base(1) { String toString() { k } } }
    static inStatic(String k) { new Runnable() { void run() { println k } } }
    def closure(String k) { return { k + it } }
    def plainClosure() { return { it } }
}
