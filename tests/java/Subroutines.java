import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;

/** Java 1.3 source with many a finally block, for which ecj writes jsr and ret. It is never run. */
public class Subroutines extends ArrayList {
    int count;
    long total;
    Object lock = new Object();

    Subroutines(int count) {
        super(count > 0 ? count : 1);
        try {
            this.count = count;
        } finally {
            total = count;
        }
    }

    int simple(int x) {
        try {
            return x / count;
        } finally {
            count++;
        }
    }

    long wide(long a, double b) {
        long sum = a;
        try {
            if (b > 0) {
                return sum + (long) b;
            }
            sum *= 2;
        } finally {
            total += sum;
            b = sum;
        }
        return (long) b;
    }

    String nested(InputStream first, InputStream second) throws IOException {
        StringBuffer text = new StringBuffer();
        try {
            try {
                text.append(first.read());
                if (second == null) {
                    return text.toString();
                }
            } finally {
                first.close();
            }
        } catch (RuntimeException e) {
            text = null;
        } finally {
            try {
                second.close();
            } catch (IOException e) {
                count--;
            } finally {
                lock = text;
            }
        }
        return String.valueOf(text);
    }

    int loop(int[] values) {
        int sum = 0;
        for (int i = 0; i < values.length; i++) {
            try {
                if (values[i] < 0) {
                    continue;
                } else if (values[i] == 0) {
                    break;
                }
                sum += values[i];
            } finally {
                values[i] = sum;
            }
        }
        return sum;
    }

    int escape(int x) {
        while (x < 100) {
            try {
                x = simple(x);
            } finally {
                if (x == 7) {
                    continue;
                } else if (x == 8) {
                    return -1;
                }
                x++;
            }
        }
        return x;
    }

    List merge(boolean linked) {
        List list;
        Number number = null;
        try {
            list = linked ? (List) new LinkedList() : new ArrayList();
            number = linked ? (Number) new Integer(1) : new Double(2);
        } finally {
            if (number != null) {
                count = number.intValue();
            }
        }
        list.add(number);
        return list;
    }

    Object select(int key, Object[][] table) {
        synchronized (lock) {
            try {
                switch (key) {
                    case 0:
                        return table;
                    case 1:
                        return table[0];
                    case 2:
                        float half = key / 2f;
                        return new Float(half);
                    default:
                        removeRange(0, key);
                }
            } finally {
                modCount = key;
            }
        }
        return super.clone();
    }

    static double deep(Iterator items, double start) {
        try {
            while (items.hasNext()) {
                try {
                    start += ((Number) items.next()).doubleValue();
                } finally {
                    try {
                        items.remove();
                    } finally {
                        char[] digits = String.valueOf(start).toCharArray();
                        start -= digits.length;
                    }
                }
            }
            return start;
        } finally {
            System.out.println(start);
        }
    }
}
